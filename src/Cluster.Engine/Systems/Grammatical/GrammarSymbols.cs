using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Systems.Grammatical.Grammars;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Grammatical;

/// <summary>Decides what each name in a written grammar is: a left side is a category, a tag of some word is a tag, and the rest are terminals.</summary>
internal sealed class GrammarSymbols(
    WrittenGrammar written,
    TaggedWords words,
    TextSide target,
    VocabularyBuilder vocabulary,
    Action<string> note
)
{
    private const int OpenTagCount = 3;

    private readonly List<GrammarSymbol> _symbols = [];
    private readonly Dictionary<string, int> _numbers = [];

    public Grammar Resolve()
    {
        foreach (WrittenRule rule in written.Rules)
        {
            Add(rule.Head, []);
        }

        Production[] productions =
        [
            .. written.Rules.Select(rule => new Production(
                _numbers[rule.Head],
                [.. rule.Body.Select(name => Number(name, rule))],
                rule.Mirrored,
                0
            )),
        ];
        int[] open =
        [
            .. words.TagsByVariety().Where(_numbers.ContainsKey).Take(OpenTagCount).Select(tag => _numbers[tag]),
        ];
        CheckStart(productions);
        return new Grammar([.. _symbols], productions, MapTags(), open);
    }

    private int Add(string name, int[] terminal)
    {
        if (_numbers.TryAdd(name, _symbols.Count))
        {
            _symbols.Add(new GrammarSymbol(name, terminal));
        }

        return _numbers[name];
    }

    private int Number(string name, WrittenRule rule)
    {
        if (
            _numbers.ContainsKey(name)
            || words.HasTag(name)
            || rule.Line is null
            || written.TagMap.Any(mapping => mapping.TargetTags.Contains(name))
        )
        {
            return Add(name, []);
        }

        bool quoted = WrittenGrammar.IsQuoted(name);
        if (!quoted && char.IsAsciiLetterUpper(name[0]) && vocabulary.Find(name) == Vocabulary.Unknown)
        {
            note(
                rule.Line.Warning(
                    $"{name} has no rule and is the tag of no word, so rules with it never apply. Check its spelling, or quote it if it is a terminal."
                )
            );
            return Add(name, []);
        }

        string text = quoted ? name[1..^1] : name;
        string[] tokens = target.Tokenize(text);
        return tokens.Length is > 0 and <= PhraseRecord.MaxLength && !tokens.Contains(Placeholder.Token)
            ? Add($"\"{text}\"", vocabulary.Add(tokens))
            : throw rule.Line.Error(
                $"The terminal {name} must have from 1 to {PhraseRecord.MaxLength} tokens, and no placeholder."
            );
    }

    /// <summary>A tag maps to the tag of the same name, unless the user says otherwise.</summary>
    private Dictionary<string, int[]> MapTags()
    {
        Dictionary<string, int[]> map = _numbers
            .Where(symbol => words.HasTag(symbol.Key))
            .ToDictionary(symbol => symbol.Key, symbol => new[] { symbol.Value });
        foreach (IGrouping<string, TagMapping> mappings in written.TagMap.GroupBy(mapping => mapping.SourceTag))
        {
            map[mappings.Key] =
            [
                .. mappings
                    .SelectMany(mapping =>
                        mapping.TargetTags.Select(tag =>
                            _numbers.TryGetValue(tag, out int number)
                                ? number
                                : throw mapping.Line.Error($"No rule uses the tag {tag}. Check its spelling.")
                        )
                    )
                    .Distinct(),
            ];
        }

        return map;
    }

    private void CheckStart(Production[] productions)
    {
        bool[] derives =
        [
            .. _symbols.Select(symbol =>
                symbol.IsTerminal
                || words.HasTag(symbol.Name)
                || written.TagMap.Any(mapping => mapping.TargetTags.Contains(symbol.Name))
            ),
        ];
        while (
            productions.FirstOrDefault(rule => !derives[rule.Head] && rule.Body.All(symbol => derives[symbol]))
                is { } usable
        )
        {
            derives[usable.Head] = true;
        }

        if (!derives[Grammar.Start])
        {
            throw written
                .Rules[0]
                .Line?.Error(
                    $"The start symbol {written.Rules[0].Head} derives no sentence from the tags that words have. Tag the lexicon as the grammar does."
                )
                ?? new MtcException(
                    "The grammar of the target treebank derives no sentence of the tagged target words. Give more target text, or a larger treebank."
                );
        }
    }
}
