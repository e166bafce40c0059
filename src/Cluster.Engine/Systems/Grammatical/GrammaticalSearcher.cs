using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;
using Cluster.Engine.Search.Slices;
using Cluster.Engine.Systems.Grammatical.Grammars;
using Cluster.Engine.Systems.Itg;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Grammatical;

/// <summary>Gives each translation of each span its symbols, parses, and backs off to the bracketing channel if there is no parse.</summary>
internal sealed class GrammaticalSearcher : ISliceSearcher
{
    private const int Steps = 4_000_000;

    // Natural logs of the chances that a guessed tag is right, that a terminal has no source, and that an unknown function word has no translation.
    private const float Guessed = -3;
    private const float TerminalInserted = -3;
    private const float FunctionWordSkipped = -1;

    private readonly GrammaticalSystem _system;
    private readonly EntryStore _entries;
    private readonly ChannelChart _chart;
    private readonly TargetParser _target;
    private readonly ItgSearcher _backOff;

    public GrammaticalSearcher(GrammaticalSystem system)
    {
        _system = system;
        _entries = new EntryStore(system.Parts);
        _chart = new ChannelChart(system.Parts, _entries, system.Channel);
        _target = new TargetParser(system.Grammar, system.Plain, system.Words);
        _backOff = new ItgSearcher(system.Parts, _entries);
    }

    public void Use(PhraseTable table, NgramTrie languageModel) => _entries.Use(table, languageModel);

    public IEnumerable<int> TargetWords(string[] tokens, SearchRequest request) =>
        _backOff
            .TargetWords(tokens, request)
            .Concat(_system.Channel.Insertable.SelectMany(terminal => _system.Grammar.Symbols[terminal].Words));

    public SearchResult Search(string[] tokens, SearchRequest request)
    {
        List<SpanEntries> spans = _entries.Collect(tokens, request);
        _chart.Start(tokens.Length, request);
        foreach (int terminal in _system.Channel.Insertable)
        {
            _chart.AddInsertions(
                terminal,
                [_entries.Insertion(_system.Grammar.Symbols[terminal].Words, TerminalInserted)],
                ""
            );
        }

        Word[]? tagged = null;
        var skips = new Skip[tokens.Length];
        foreach ((int start, int end, Entry[] entries) in spans)
        {
            if (entries[0].IsCopy)
            {
                tagged ??= _system.Tagger?.Tag(tokens) ?? [];
                skips[start] = AddCopy(entries[0], start, tokens[start], Array.Find(tagged, word => start < word.End));
                continue;
            }

            AddTranslations(entries, start, end);
            skips[start] =
                end == start + 1 ? new Skip(_system.Parts.Singletons.Skips[_entries.Words[start]]) : skips[start];
        }

        SearchResult parsed = _chart.Finish(tokens, skips, request, _system.MostSkipped, tokens.Length, Steps);
        if (parsed.Derivations.Count > 0)
        {
            return parsed with
            {
                Derivations = [.. parsed.Derivations.Select(derivation => derivation with { InCoverage = true })],
            };
        }

        SearchResult backedOff = _backOff.Search(tokens, spans, request);
        return new SearchResult(
            [
                .. backedOff.Derivations.Select(derivation =>
                    derivation with
                    {
                        InCoverage = false,
                        System = ItgSystem.Name,
                    }
                ),
            ],
            parsed.Nodes + backedOff.Nodes
        );
    }

    private void AddTranslations(Entry[] entries, int start, int end)
    {
        bool placed = false;
        foreach (Entry entry in entries)
        {
            foreach (Reading reading in entry.Readings ??= _target.Read(entry.Words))
            {
                Add(entry, start, end, reading);
                placed = true;
            }
        }

        // Where nothing says what a word's translations are, they are treated like unknown words. A tag that the grammar lacks does say.
        foreach (
            Entry entry in placed || end > start + 1 ? [] : entries.Where(entry => _system.Words.Find(entry.Words) == 0)
        )
        {
            Array.ForEach(_system.Grammar.OpenTags, tag => Add(entry, start, end, new Reading(tag, Guessed)));
        }
    }

    /// <summary>Adds the leaves for a word with no translation, and returns what skipping it costs.</summary>
    private Skip AddCopy(Entry copy, int position, string token, Word? tagged)
    {
        int word = _entries.Words[position];
        if (_system.Parts.Singletons.IsMarked(word))
        {
            return new Skip(_system.Parts.Singletons.Skips[word]);
        }

        bool placeholder = token == Placeholder.Token;
        bool isFunctionWord =
            !placeholder
            && (
                tagged is null
                    ? token.Length <= 3 && !token.Any(c => char.IsUpper(c) || char.IsDigit(c))
                    : tagged.Tag is "DET" or "ADP" or "AUX" or "PART" or "CCONJ" or "SCONJ" or "PUNCT"
            );
        IReadOnlyDictionary<string, int[]> map = _system.Grammar.TagMap;
        int[]? mapped = tagged is null
            ? null
            : map.GetValueOrDefault(tagged.FineTag) ?? map.GetValueOrDefault(tagged.Tag);
        Reading[] known = _target.Read(copy.Words);
        foreach (
            Reading reading in known.Length > 0 && !placeholder
                ? known
                : (mapped ?? _system.Grammar.OpenTags).Select(tag => new Reading(tag, mapped is null ? Guessed : 0))
        )
        {
            Add(copy, position, position + 1, reading);
        }

        // Dropping a name counts as two unknown words, so it happens only where copying it gives no parse.
        return placeholder ? Skip.Never : new Skip(FunctionWordSkipped, isFunctionWord ? 1 : 2);
    }

    private void Add(Entry entry, int start, int end, Reading reading)
    {
        GrammarSymbol symbol = _system.Grammar.Symbols[reading.Symbol];
        _chart.Add(start, end, reading.Symbol, new Leaf(entry, symbol.IsTerminal ? "" : symbol.Name, reading.LogProb));
    }
}
