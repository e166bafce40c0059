using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Systems.Grammatical.Grammars;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Grammatical;

/// <summary>
/// Turns a <see cref="WrittenGrammar"/> into a <see cref="Grammar"/>, by deciding what each of its names is and
/// numbering it. A name on the left side of some rule is a category, the tag of some target word is a tag, and any
/// other name is a terminal. It reports the mistakes that only show beside the lexicon, such as a misspelt tag.
/// </summary>
/// <param name="written">The grammar.</param>
/// <param name="words">The tags that target words have.</param>
/// <param name="target">Splits a terminal into tokens.</param>
/// <param name="vocabulary">The target vocabulary, to which the tokens of terminals are added.</param>
/// <param name="note">Receives warnings.</param>
internal sealed class SymbolResolver(
    WrittenGrammar written,
    TaggedWords words,
    TextSide target,
    VocabularyBuilder vocabulary,
    Action<string> note
)
{
    /// <summary>How many tags, of those with the most different words, an unknown word may have.</summary>
    private const int OpenTagCount = 3;

    private readonly List<GrammarSymbol> _symbols = [];
    private readonly Dictionary<string, int> _numberOfName = [];

    /// <summary>Returns the grammar, whose rules have no probabilities yet.</summary>
    /// <exception cref="MtcException">A name is misused, or the grammar derives no sentence.</exception>
    public Grammar Resolve()
    {
        // Categories are numbered first, so the head of the first rule gets the number of the start symbol.
        foreach (WrittenRule rule in written.Rules)
        {
            AddNonterminal(rule.Head);
        }

        Production[] productions = [.. written.Rules.Select(ResolveRule)];
        CheckThatStartDerivesWords(productions);

        IEnumerable<string> openTags = words.TagsByVariety().Where(_numberOfName.ContainsKey).Take(OpenTagCount);
        return new Grammar([.. _symbols], productions, MapTags(), [.. openTags.Select(tag => _numberOfName[tag])]);
    }

    private Production ResolveRule(WrittenRule rule)
    {
        int[] body = Array.ConvertAll(rule.Body, name => ResolveName(name, rule.Line));
        return new Production(_numberOfName[rule.Head], body, rule.Mirrored, LogProb: 0);
    }

    private int ResolveName(string name, EntryLine? line)
    {
        // A rule with no line was induced, and so has no terminals.
        if (_numberOfName.ContainsKey(name) || IsTag(name) || line is null)
        {
            return AddNonterminal(name);
        }

        bool isQuoted = WrittenGrammar.IsQuoted(name);
        bool looksLikeCategory = !isQuoted && char.IsAsciiLetterUpper(name[0]);
        if (looksLikeCategory && vocabulary.Find(name) == Vocabulary.Unknown)
        {
            string warning =
                $"{name} has no rule and is the tag of no word, so rules with it never apply. "
                + "Check its spelling, or quote it if it is a terminal.";
            note(line.Warning(warning));
            return AddNonterminal(name);
        }

        string text = isQuoted ? name[1..^1] : name;
        string[] tokens = target.Tokenize(text);
        if (tokens.Length is 0 or > PhraseRecord.MaxLength || tokens.Contains(Placeholder.Token))
        {
            throw line.Error(
                $"The terminal {name} must have from 1 to {PhraseRecord.MaxLength} tokens, and no placeholder."
            );
        }

        // A terminal is always named in double quotes, so that it is one symbol however it was written.
        return Add(new GrammarSymbol($"\"{text}\"", vocabulary.Add(tokens)));
    }

    /// <summary>Whether some word of the lexicon has this tag, or the tag map can give it to an unknown word.</summary>
    private bool IsTag(string name) =>
        words.HasTag(name) || written.TagMap.Any(mapping => mapping.TargetTags.Contains(name));

    private int AddNonterminal(string name) => Add(new GrammarSymbol(name, Words: []));

    /// <summary>Returns the number of the symbol with this name, which is added if it is new.</summary>
    private int Add(GrammarSymbol symbol)
    {
        if (_numberOfName.TryAdd(symbol.Name, _symbols.Count))
        {
            _symbols.Add(symbol);
        }

        return _numberOfName[symbol.Name];
    }

    /// <summary>A source tag maps to the target tag of the same name, unless the user wrote mappings for it.</summary>
    private Dictionary<string, int[]> MapTags()
    {
        Dictionary<string, int[]> map = [];
        foreach ((string name, int number) in _numberOfName)
        {
            if (words.HasTag(name))
            {
                map[name] = [number];
            }
        }

        foreach (IGrouping<string, TagMapping> mappings in written.TagMap.GroupBy(mapping => mapping.SourceTag))
        {
            map[mappings.Key] = [.. mappings.SelectMany(TargetSymbols).Distinct()];
        }

        return map;
    }

    private IEnumerable<int> TargetSymbols(TagMapping mapping)
    {
        foreach (string tag in mapping.TargetTags)
        {
            if (!_numberOfName.TryGetValue(tag, out int number))
            {
                throw mapping.Line.Error($"No rule uses the tag {tag}. Check its spelling.");
            }

            yield return number;
        }
    }

    private void CheckThatStartDerivesWords(Production[] productions)
    {
        // Terminals and tags derive words, and so does the head of any rule whose whole body does.
        bool[] derivesWords = [.. _symbols.Select(symbol => symbol.IsTerminal || IsTag(symbol.Name))];
        bool foundMore = true;
        while (foundMore)
        {
            foundMore = false;
            foreach (Production rule in productions)
            {
                if (!derivesWords[rule.Head] && rule.Body.All(symbol => derivesWords[symbol]))
                {
                    derivesWords[rule.Head] = true;
                    foundMore = true;
                }
            }
        }

        if (!derivesWords[Grammar.Start])
        {
            throw NoSentenceError();
        }
    }

    private MtcException NoSentenceError()
    {
        WrittenRule first = written.Rules[0];
        if (first.Line is null)
        {
            return new MtcException(
                "The grammar of the target treebank derives no sentence of the tagged target words. "
                    + "Give more target text, or a larger treebank."
            );
        }

        return first.Line.Error(
            $"The start symbol {first.Head} derives no sentence from the tags that words have. "
                + "Tag the lexicon as the grammar does."
        );
    }
}
