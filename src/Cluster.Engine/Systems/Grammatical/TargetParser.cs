using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search.Charts;
using Cluster.Engine.Search.Forests;
using Cluster.Engine.Systems.Grammatical.Grammars;
using Cluster.Engine.Systems.Itg;

namespace Cluster.Engine.Systems.Grammatical;

/// <summary>Parses target tokens with the target grammar alone, finding its words and their tags as it goes. One thread owns it.</summary>
internal sealed class TargetParser
{
    private const int TagGivenWord = 0;
    private const int WordGivenTag = 1;
    private const int Steps = 1_000_000;
    private const float UnseenWord = -12;

    private readonly Forest _forest = new();
    private readonly Grammar _grammar;
    private readonly ChartGrammar _plain;
    private readonly PhraseTable _words;
    private readonly ChartParser _parser;

    /// <param name="grammar">The rules.</param>
    /// <param name="plain">The same from <see cref="GrammarCompiler.Plain"/>.</param>
    /// <param name="words">From <see cref="TaggedWords.Write"/>.</param>
    public TargetParser(Grammar grammar, ChartGrammar plain, PhraseTable words)
    {
        (_grammar, _plain, _words) = (grammar, plain, words);
        _parser = new ChartParser(plain, _forest);
    }

    /// <summary>The symbols that derive a translation. This is part-of-speech mapping: they stand in for the tags of its source.</summary>
    public Reading[] Read(int[] tokens)
    {
        Parse(tokens, TagGivenWord, guess: false);
        var readings = new List<Reading>();
        foreach (ChartItem item in _parser.Unlifted)
        {
            if (item.Symbol < _grammar.Symbols.Length)
            {
                readings.Add(new Reading(item.Symbol, _forest.Nodes[item.Node].Inside));
            }
        }

        return [.. readings];
    }

    /// <summary>Counts the rules of a sentence's best parse, if it has one.</summary>
    public void CountRules(ReadOnlySpan<int> sentence, int[] counts)
    {
        int root = Parse(sentence, WordGivenTag, guess: true);
        _forest.VisitBest(root, edge =>
            Array.ForEach(edge.IsLeaf ? [] : _plain.Rules[edge.Rule].Productions, rule =>
                Interlocked.Increment(ref counts[rule])
            )
        );
    }

    private int Parse(ReadOnlySpan<int> tokens, int score, bool guess)
    {
        _forest.Clear(margin: 0);
        _parser.Start(tokens.Length);
        Span<int> symbol = stackalloc int[1];
        for (int start = 0; start < tokens.Length; start++)
        {
            ulong hash = PhraseHash.Empty;
            for (int end = start + 1; end <= Math.Min(tokens.Length, start + _words.MaxSourceLength); end++)
            {
                long offset = _words.Find(hash = PhraseHash.Extend(hash, tokens[end - 1]), tokens[start..end]);
                foreach (int tag in guess && offset == 0 && end == start + 1 ? _grammar.OpenTags : [])
                {
                    _forest.AddLeaf(_parser.LeafNode(start, end, tag), [], 0, UnseenWord, 0);
                }

                for (int count = offset == 0 ? 0 : _words.Open(ref offset); count > 0; count--)
                {
                    PhraseRecord record = _words.Read(ref offset);
                    _forest.AddLeaf(
                        _parser.LeafNode(start, end, record.Words(symbol)[0]),
                        [],
                        0,
                        record.Score(score),
                        0
                    );
                }
            }
        }

        return _parser.Parse(
            new float[tokens.Length],
            new ChartLimits(RuleWeight: 1, Inversion: 0, MostSkipped: 0, tokens.Length, Steps)
        );
    }
}
