using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;
using Cluster.Engine.Search.Slices;
using Cluster.Engine.Systems.Common.Channel;
using Cluster.Engine.Systems.Grammatical.Grammars;
using Cluster.Engine.Systems.Itg;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Grammatical;

/// <summary>
/// One thread's decoder for <c>grammatical</c>. Each translation of each span enters the chart under the symbols that
/// the target grammar gives its words, and the mirrored grammar then parses the source. A word with no translation is
/// copied, under a guessed tag. If there is no parse, the sentence goes to <c>itg</c>, and is out of coverage.
/// </summary>
internal sealed class GrammaticalSearcher : ISliceSearcher
{
    /// <summary>A parse is given up after this many rules have been tried.</summary>
    private const int MostSteps = 4_000_000;

    // The natural log probabilities that a guessed tag is right, that a terminal of a rule has no source, and that an
    // unknown word is left untranslated.
    private const float GuessedTagLogProb = -3;
    private const float InsertedTerminalLogProb = -3;
    private const float SkippedUnknownLogProb = -1;

    /// <summary>
    /// With no tagger to ask, an unknown word of up to this many small letters is taken for a function word.
    /// </summary>
    private const int LongestFunctionWord = 3;

    /// <summary>A terminal is shown in a tree by its words alone.</summary>
    private const string TerminalLabel = "";

    private readonly GrammaticalSystem _system;
    private readonly Grammar _grammar;
    private readonly Singletons _singletons;
    private readonly EntryStore _entries;
    private readonly ChannelChart _chart;
    private readonly TargetParser _targetParser;
    private readonly ItgSearcher _backOff;

    public GrammaticalSearcher(GrammaticalSystem system)
    {
        _system = system;
        _grammar = system.Grammar;
        _singletons = system.Parts.Singletons;
        _entries = new EntryStore(system.Parts);
        _chart = new ChannelChart(system.Parts, _entries, system.SourceRules);
        _targetParser = new TargetParser(system.Grammar, system.TargetRules, system.SymbolsOfWords);
        _backOff = new ItgSearcher(system.Parts, _entries);
    }

    public void Use(PhraseTable table, NgramTrie languageModel) => _entries.Use(table, languageModel);

    public IEnumerable<int> TargetWords(string[] tokens, SearchRequest request)
    {
        IEnumerable<int> insertable = _system.SourceRules.Insertable.SelectMany(symbol =>
            _grammar.Symbols[symbol].Words
        );
        return _backOff.TargetWords(tokens, request).Concat(insertable);
    }

    public SearchResult Search(string[] tokens, SearchRequest request)
    {
        List<SpanEntries> spans = _entries.Collect(tokens, request);
        SearchResult parsed = Parse(tokens, spans, request);
        if (parsed.Derivations.Count > 0)
        {
            // Here coverage means that the output follows the grammar, even if it copies an unknown word.
            Derivation[] covered = [.. parsed.Derivations.Select(derivation => derivation with { InCoverage = true })];
            return new SearchResult(covered, parsed.Nodes);
        }

        SearchResult bracketed = _backOff.Search(tokens, spans, request);
        return new SearchResult([.. bracketed.Derivations.Select(MarkAsBackedOff)], parsed.Nodes + bracketed.Nodes);
    }

    private static Derivation MarkAsBackedOff(Derivation derivation) =>
        derivation with
        {
            InCoverage = false,
            System = ItgSystem.Name,
        };

    private static bool IsFunctionWord(string token, Word? tagged)
    {
        if (tagged is not null)
        {
            return tagged.Tag is "DET" or "ADP" or "AUX" or "PART" or "CCONJ" or "SCONJ" or "PUNCT";
        }

        return token.Length <= LongestFunctionWord
            && !token.Any(letter => char.IsUpper(letter) || char.IsDigit(letter));
    }

    private SearchResult Parse(string[] tokens, List<SpanEntries> spans, SearchRequest request)
    {
        _chart.Start(tokens.Length, request);
        foreach (int terminal in _system.SourceRules.Insertable)
        {
            Entry insertion = _entries.Insertion(_grammar.Symbols[terminal].Words, InsertedTerminalLogProb);
            _chart.AddInsertions(terminal, [insertion], TerminalLabel);
        }

        // Source tags serve only to guess about unknown words, so other sentences are spared the tagger.
        bool hasUnknownWord = spans.Exists(span => span.IsCopied);
        Word[] taggedWords = hasUnknownWord && _system.SourceTagger is { } tagger ? tagger.Tag(tokens) : [];
        var skips = new Skip[tokens.Length];
        foreach (SpanEntries span in spans)
        {
            if (span.IsCopied)
            {
                skips[span.Start] = AddUnknownWord(span, tokens[span.Start], taggedWords);
                continue;
            }

            AddTranslations(span);
            if (span.Length == 1)
            {
                skips[span.Start] = new Skip(_singletons.SkipLogProbs[_entries.SourceWords[span.Start]]);
            }
        }

        return _chart.Finish(tokens, skips, request, _system.MostSkipped, widest: tokens.Length, MostSteps);
    }

    private void AddTranslations(SpanEntries span)
    {
        bool hasAnyReading = false;
        foreach (Entry entry in span.Entries)
        {
            entry.Readings ??= _targetParser.ReadingsOf(entry.Words);
            AddLeaves(span, entry, entry.Readings);
            hasAnyReading |= entry.Readings.Length > 0;
        }

        if (hasAnyReading || span.Length > 1)
        {
            return;
        }

        // The grammar has no place for any translation of this word. Those that were never tagged get the benefit of
        // the doubt, but not those with a tag that the grammar lacks.
        foreach (Entry entry in span.Entries)
        {
            bool isUntagged = _system.SymbolsOfWords.Find(entry.Words) == 0;
            if (isUntagged)
            {
                AddLeaves(span, entry, OpenReadings());
            }
        }
    }

    /// <summary>Adds the leaves that copy a word with no translation, and returns what skipping it costs.</summary>
    private Skip AddUnknownWord(SpanEntries span, string token, Word[] taggedWords)
    {
        // The user's lexicon says that such a word translates as nothing, so it is never copied.
        int word = _entries.SourceWords[span.Start];
        if (_singletons.IsMarked(word))
        {
            return new Skip(_singletons.SkipLogProbs[word]);
        }

        Entry copy = span.Entries[0];
        Word? tagged = Array.Find(taggedWords, candidate => span.Start < candidate.End);
        if (token == Placeholder.Token)
        {
            AddLeaves(span, copy, GuessReadings(tagged));
            return Skip.Never;
        }

        // The target language may have the same word, as it often has a name.
        Reading[] known = _targetParser.ReadingsOf(copy.Words);
        AddLeaves(span, copy, known.Length > 0 ? known : GuessReadings(tagged));

        // Copying counts as one unknown word. Dropping a content word counts as two, so that it happens only where
        // copying gives no parse.
        return new Skip(SkippedUnknownLogProb, Unknown: IsFunctionWord(token, tagged) ? 1 : 2);
    }

    /// <summary>The symbols to which the grammar maps a word's source tag, or else the open tags.</summary>
    private Reading[] GuessReadings(Word? tagged)
    {
        if (tagged is null)
        {
            return OpenReadings();
        }

        int[]? mapped = _grammar.TagMap.GetValueOrDefault(tagged.FineTag)
            ?? _grammar.TagMap.GetValueOrDefault(tagged.Tag);
        return mapped is null ? OpenReadings() : Array.ConvertAll(mapped, symbol => new Reading(symbol, LogProb: 0));
    }

    private Reading[] OpenReadings() => Array.ConvertAll(_grammar.OpenTags, tag => new Reading(tag, GuessedTagLogProb));

    private void AddLeaves(SpanEntries span, Entry entry, Reading[] readings)
    {
        foreach (Reading reading in readings)
        {
            GrammarSymbol symbol = _grammar.Symbols[reading.Symbol];
            string label = symbol.IsTerminal ? TerminalLabel : symbol.Name;
            _chart.AddLeaf(span.Start, span.End, reading.Symbol, new Leaf(entry, label, reading.LogProb));
        }
    }
}
