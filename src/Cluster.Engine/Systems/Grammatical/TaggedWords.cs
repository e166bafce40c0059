using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Systems.Grammatical.Grammars;

namespace Cluster.Engine.Systems.Grammatical;

/// <summary>
/// Counts how often each target word has each part-of-speech tag, and writes the table in which
/// <see cref="TargetParser"/> looks words up. A word may be several tokens, as in Chinese, whose tokens are characters.
/// </summary>
internal sealed class TaggedWords
{
    /// <summary>The index, in the written table, of the natural log probability of a symbol given the word.</summary>
    public const int SymbolGivenWord = 0;

    /// <summary>The index, in the written table, of the natural log probability of the word given a symbol.</summary>
    public const int WordGivenSymbol = 1;

    private const int ScoreCount = 2;

    /// <summary>
    /// A tag with a smaller share of a word's occurrences is dropped, since it is mostly a tagger's mistake.
    /// </summary>
    private const double SmallestShare = 0.05;

    private readonly Dictionary<ulong, WordCounts> _wordOfHash = [];
    private readonly Dictionary<string, TagTotals> _tags = [];

    public bool HasTag(string tag) => _tags.ContainsKey(tag);

    public bool HasWord(ReadOnlySpan<int> tokens) => _wordOfHash.ContainsKey(PhraseHash.Of(tokens));

    /// <summary>All the tags. Those with the most different words, which are the open classes, come first.</summary>
    public IEnumerable<string> TagsByVariety() =>
        _tags.OrderByDescending(tag => tag.Value.DistinctWords).Select(tag => tag.Key);

    /// <summary>Counts one occurrence. A tag that is <paramref name="alwaysKept"/> stays however rare it is.</summary>
    public void Add(ReadOnlySpan<int> tokens, string tag, bool alwaysKept)
    {
        ulong hash = PhraseHash.Of(tokens);
        if (!_wordOfHash.TryGetValue(hash, out WordCounts? word))
        {
            word = new WordCounts(tokens.ToArray(), Tags: []);
            _wordOfHash.Add(hash, word);
        }

        TagCount before = word.Tags.GetValueOrDefault(tag);
        word.Tags[tag] = new TagCount(before.Count + 1, before.AlwaysKept || alwaysKept);

        TagTotals totals = _tags.GetValueOrDefault(tag);
        int newWords = before.Count == 0 ? 1 : 0;
        _tags[tag] = new TagTotals(totals.Occurrences + 1, totals.DistinctWords + newWords);
    }

    /// <summary>
    /// Writes a <see cref="PhraseTable"/> from each word, and each terminal of the grammar, to its symbols. A symbol's
    /// number is stored as if it were a translation of one word. The writer needs a language model, but its estimates
    /// go unused.
    /// </summary>
    public void Write(string path, Grammar grammar, NgramTrie languageModel)
    {
        int[] symbols = [.. Enumerable.Range(0, grammar.Symbols.Length)];
        Dictionary<string, int> symbolOfName = symbols.ToDictionary(symbol => grammar.Symbols[symbol].Name);
        ILookup<ulong, int> terminalsOfHash = symbols
            .Where(symbol => grammar.Symbols[symbol].IsTerminal)
            .ToLookup(symbol => PhraseHash.Of(grammar.Symbols[symbol].Words));

        // No symbol is pruned, and those of a word are sorted by the first score.
        var batch = new PhraseBatch(languageModel, new PhrasePruning(int.MaxValue, [1, 0], 0, 0));
        foreach (ulong hash in _wordOfHash.Keys.Union(terminalsOfHash.Select(terminals => terminals.Key)))
        {
            WordCounts? word = _wordOfHash.GetValueOrDefault(hash);
            if (word is not null)
            {
                AddTags(word, symbolOfName, batch);
            }

            foreach (int terminal in terminalsOfHash[hash])
            {
                AddSymbol(batch, terminal, symbolGivenWord: 0, wordGivenSymbol: 0);
            }

            batch.EndSource(word?.Tokens ?? grammar.Symbols[terminalsOfHash[hash].First()].Words);
        }

        PhraseTableWriter.Write(path, ScoreLayout.Exact(ScoreCount), batch);
    }

    private static void AddSymbol(PhraseBatch batch, int symbol, float symbolGivenWord, float wordGivenSymbol) =>
        batch.Add([symbol], [symbolGivenWord, wordGivenSymbol], default, []);

    /// <summary>Adds those of a word's tags that the grammar uses and that are not too rare.</summary>
    private void AddTags(WordCounts word, Dictionary<string, int> symbolOfName, PhraseBatch batch)
    {
        float occurrences = word.Tags.Values.Sum(tag => tag.Count);
        foreach ((string tag, TagCount seen) in word.Tags)
        {
            bool isTrusted = seen.AlwaysKept || seen.Count >= SmallestShare * occurrences;
            if (isTrusted && symbolOfName.TryGetValue(tag, out int symbol))
            {
                float symbolGivenWord = MathF.Log(seen.Count / occurrences);
                float wordGivenSymbol = MathF.Log((float)seen.Count / _tags[tag].Occurrences);
                AddSymbol(batch, symbol, symbolGivenWord, wordGivenSymbol);
            }
        }
    }

    private sealed record WordCounts(int[] Tokens, Dictionary<string, TagCount> Tags);

    /// <summary>How often one word has one tag.</summary>
    private readonly record struct TagCount(int Count, bool AlwaysKept);

    /// <summary>The counts of one tag over all words.</summary>
    private readonly record struct TagTotals(int Occurrences, int DistinctWords);
}
