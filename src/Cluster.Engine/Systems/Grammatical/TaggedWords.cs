using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Systems.Grammatical.Grammars;

namespace Cluster.Engine.Systems.Grammatical;

/// <summary>Counts the tags of target words, each of which is one or more tokens.</summary>
internal sealed class TaggedWords
{
    // A tagger's rarer choices for a word are mostly its mistakes.
    private const double SmallestShare = 0.05;

    private readonly Dictionary<ulong, (int[] Tokens, Dictionary<string, (int Count, bool Certain)> Tags)> _words = [];
    private readonly Dictionary<string, (int Count, int Variety)> _tags = [];

    public bool HasTag(string tag) => _tags.ContainsKey(tag);

    public bool HasWord(ReadOnlySpan<int> tokens) => _words.ContainsKey(PhraseHash.Of(tokens));

    /// <summary>The tags with the most different words first.</summary>
    public IEnumerable<string> TagsByVariety() =>
        _tags.OrderByDescending(tag => tag.Value.Variety).Select(tag => tag.Key);

    /// <summary>Counts one occurrence. A <paramref name="certain"/> tag is kept however rare it is.</summary>
    public void Add(ReadOnlySpan<int> tokens, string tag, bool certain)
    {
        if (!_words.TryGetValue(PhraseHash.Of(tokens), out var word))
        {
            _words.Add(PhraseHash.Of(tokens), word = (tokens.ToArray(), []));
        }

        (int count, bool kept) = word.Tags.GetValueOrDefault(tag);
        word.Tags[tag] = (count + 1, kept || certain);
        _tags[tag] = (
            _tags.GetValueOrDefault(tag).Count + 1,
            _tags.GetValueOrDefault(tag).Variety + (count == 0 ? 1 : 0)
        );
    }

    /// <summary>
    /// Writes a <see cref="PhraseTable"/> from each word and terminal to its symbols, as if they were its translations.
    /// The two scores are the log probabilities of the symbol given the word, and of the word given the symbol.
    /// </summary>
    public void Write(string path, Grammar grammar, NgramTrie languageModel)
    {
        Dictionary<string, int> numbers = grammar
            .Symbols.Index()
            .ToDictionary(symbol => symbol.Item.Name, symbol => symbol.Index);
        ILookup<ulong, int> terminals = numbers
            .Values.Where(symbol => grammar.Symbols[symbol].IsTerminal)
            .ToLookup(symbol => PhraseHash.Of(grammar.Symbols[symbol].Words));
        var batch = new PhraseBatch(languageModel, new PhrasePruning(int.MaxValue, [1, 0], 0, 0));
        foreach (ulong hash in _words.Keys.Union(terminals.Select(group => group.Key)))
        {
            (int[] tokens, var tags) = _words.TryGetValue(hash, out var word)
                ? word
                : (grammar.Symbols[terminals[hash].First()].Words, []);
            float total = tags.Values.Sum(tag => tag.Count);
            foreach (
                (string tag, (int count, _)) in tags.Where(tag =>
                    numbers.ContainsKey(tag.Key) && (tag.Value.Certain || tag.Value.Count >= SmallestShare * total)
                )
            )
            {
                batch.Add(
                    [numbers[tag]],
                    [MathF.Log(count / total), MathF.Log((float)count / _tags[tag].Count)],
                    default,
                    []
                );
            }

            foreach (int terminal in terminals[hash])
            {
                batch.Add([terminal], [0, 0], default, []);
            }

            batch.EndSource(tokens);
        }

        PhraseTableWriter.Write(path, ScoreLayout.Exact(2), batch);
    }
}
