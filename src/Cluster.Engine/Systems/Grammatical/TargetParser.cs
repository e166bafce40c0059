using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search.Charts;
using Cluster.Engine.Search.Forests;
using Cluster.Engine.Systems.Common.Channel;
using Cluster.Engine.Systems.Grammatical.Grammars;

namespace Cluster.Engine.Systems.Grammatical;

/// <summary>
/// Parses target tokens with the target grammar alone, grouping them into words and choosing their tags as it goes.
/// Search uses it to learn which symbols a lexicon entry can have, and training to count the rules in target text. One
/// thread owns it.
/// </summary>
internal sealed class TargetParser
{
    /// <summary>A parse is given up after this many rules have been tried.</summary>
    private const int MostSteps = 1_000_000;

    /// <summary>The natural log probability that an open tag has some word that was never tagged.</summary>
    private const float UnseenWordLogProb = -12;

    private readonly Forest _forest = new();
    private readonly Grammar _grammar;
    private readonly ChartGrammar _rules;
    private readonly PhraseTable _symbolsOfWords;
    private readonly ChartParser _parser;

    /// <param name="grammar">The grammar.</param>
    /// <param name="rules">The same grammar, from <see cref="GrammarCompiler.ForTarget"/>.</param>
    /// <param name="symbolsOfWords">The table from <see cref="TaggedWords.Write"/>.</param>
    public TargetParser(Grammar grammar, ChartGrammar rules, PhraseTable symbolsOfWords)
    {
        _grammar = grammar;
        _rules = rules;
        _symbolsOfWords = symbolsOfWords;
        _parser = new ChartParser(rules, _forest);
    }

    /// <summary>
    /// The symbols that derive the words of a translation. This is the paper's part-of-speech mapping: they stand in
    /// for the tags of its source. Those that only unary rules reach are left out, since the parse of the source
    /// applies such rules.
    /// </summary>
    public Reading[] ReadingsOf(int[] tokens)
    {
        Parse(tokens, TaggedWords.SymbolGivenWord, guessUnseenWords: false);
        List<Reading> readings = [];
        foreach (ChartItem item in _parser.ItemsBeforeUnaryRules)
        {
            bool isDottedRule = item.Symbol >= _grammar.Symbols.Length;
            if (!isDottedRule)
            {
                readings.Add(new Reading(item.Symbol, _forest.Nodes[item.Node].Inside));
            }
        }

        return [.. readings];
    }

    /// <summary>
    /// Counts the productions in a sentence's best parse, if it has one. Threads may share the counts.
    /// </summary>
    public void CountProductions(ReadOnlySpan<int> sentence, int[] counts)
    {
        int root = Parse(sentence, TaggedWords.WordGivenSymbol, guessUnseenWords: true);
        _forest.VisitBest(root, edge =>
        {
            if (edge.IsLeaf)
            {
                return;
            }

            foreach (int production in _rules.Completions[edge.Rule].Productions)
            {
                Interlocked.Increment(ref counts[production]);
            }
        });
    }

    /// <summary>
    /// Returns the root of the forest. Each word is scored by the table's score at <paramref name="scoreIndex"/>.
    /// </summary>
    private int Parse(ReadOnlySpan<int> tokens, int scoreIndex, bool guessUnseenWords)
    {
        // Only the best parse is wanted, so no edge that is behind need be kept.
        _forest.Clear(margin: 0);
        _parser.Start(tokens.Length);
        for (int start = 0; start < tokens.Length; start++)
        {
            ulong hash = PhraseHash.Empty;
            for (int end = start + 1; end <= Math.Min(tokens.Length, start + _symbolsOfWords.MaxSourceLength); end++)
            {
                hash = PhraseHash.Extend(hash, tokens[end - 1]);
                long offset = _symbolsOfWords.Find(hash, tokens[start..end]);
                if (offset != PhraseTable.NoEntry)
                {
                    AddKnownWord(start, end, offset, scoreIndex);
                }
                else if (guessUnseenWords && end == start + 1)
                {
                    AddUnseenWord(start, end);
                }
            }
        }

        var limits = new ChartLimits(
            RuleWeight: 1,
            InversionScore: 0,
            MostSkipped: 0,
            Widest: tokens.Length,
            MostSteps
        );
        return _parser.Parse(skipScores: new float[tokens.Length], limits);
    }

    private void AddKnownWord(int start, int end, long offset, int scoreIndex)
    {
        Span<int> buffer = stackalloc int[1];
        int count = _symbolsOfWords.OpenEntry(ref offset);
        for (int i = 0; i < count; i++)
        {
            PhraseRecord record = _symbolsOfWords.Read(ref offset);
            int symbol = record.Words(buffer)[0];
            AddLeaf(start, end, symbol, record.Score(scoreIndex));
        }
    }

    private void AddUnseenWord(int start, int end)
    {
        foreach (int tag in _grammar.OpenTags)
        {
            AddLeaf(start, end, tag, UnseenWordLogProb);
        }
    }

    /// <summary>Nothing is translated here, so a leaf needs no words.</summary>
    private void AddLeaf(int start, int end, int symbol, float logProb) =>
        _forest.AddLeaf(_parser.LeafNode(start, end, symbol), words: [], rule: 0, logProb, estimate: 0);
}
