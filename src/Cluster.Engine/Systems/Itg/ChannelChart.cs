using Cluster.Engine.Search;
using Cluster.Engine.Search.Charts;
using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Itg;

/// <summary>An entry at its place in the chart, with the symbol that it was read as.</summary>
internal readonly record struct Leaf(Entry Entry, string Label, float LogProb);

/// <summary>What leaving a source word untranslated adds to two features. With no chance at all, it is not allowed.</summary>
internal readonly record struct Skip(float LogProb, int Unknown = 0)
{
    public static Skip Never => new(float.NegativeInfinity);

    public float Score(float[] weights) =>
        float.IsFinite(LogProb)
            ? weights[ChannelFeatures.Skipped]
                + (weights[ChannelFeatures.SkipLogProb] * LogProb)
                + (weights[ChannelFeatures.Unknown] * Unknown)
            : LogProb;
}

/// <summary>One thread's search through a channel: it takes a sentence's leaves, parses, applies the language model and lists derivations.</summary>
internal sealed class ChannelChart
{
    private readonly Forest _forest = new();
    private readonly List<Leaf> _leaves = [];
    private readonly ChannelParts _parts;
    private readonly EntryStore _entries;
    private readonly ChartParser _parser;
    private readonly CubeSearch _search;
    private readonly BestTrees _trees;
    private readonly TreeReader _reader;
    private ForestPruning _pruning;
    private float _ruleWeight;

    public ChannelChart(ChannelParts parts, EntryStore entries, ChartGrammar grammar)
    {
        (_parts, _entries) = (parts, entries);
        _parser = new ChartParser(grammar, _forest);
        _search = new CubeSearch(_forest);
        _trees = new BestTrees(_forest, _search);
        _reader = new TreeReader(parts.Target, entries, _forest, grammar, _leaves);
    }

    public void Start(int length, SearchRequest request)
    {
        _pruning = ForestPruning.For(request.Beam ?? _parts.Beam, ChannelFeatures.Scale(request.Weights));
        _ruleWeight = request.Weights.ElementAtOrDefault(ChannelFeatures.Grammar);
        _forest.Clear(_pruning.Reach);
        _parser.Start(length);
        _leaves.Clear();
    }

    /// <summary>All the leaves of one span must come together.</summary>
    public void Add(int start, int end, int symbol, Leaf leaf) => Add(_parser.LeafNode(start, end, symbol), leaf);

    /// <summary>Gives the words that a terminal may be when it has no source.</summary>
    public void AddInsertions(int symbol, IReadOnlyList<Entry> entries, string label)
    {
        int node = entries.Count == 0 ? Forest.None : _parser.InsertedNode(symbol);
        foreach (Entry entry in entries)
        {
            Add(node, new Leaf(entry, label, 0));
        }
    }

    /// <summary>Returns no derivation if the sentence has no parse within the steps.</summary>
    public SearchResult Finish(
        string[] tokens,
        Skip[] skips,
        SearchRequest request,
        int mostSkipped,
        int widest,
        int steps
    )
    {
        float[] weights = request.Weights;
        int root = _parser.Parse(
            Array.ConvertAll(skips, skip => skip.Score(weights)),
            new ChartLimits(_ruleWeight, weights[ChannelFeatures.Inverted], mostSkipped, widest, steps)
        );
        if (root == Forest.None)
        {
            return new SearchResult([], _forest.Nodes.Count);
        }

        int sentences = _search.Run(
            root,
            _entries.LanguageModel,
            _entries.LanguageModelWeight,
            _pruning,
            keepAllArcs: request.Count > 1
        );
        return new SearchResult(
            _trees
                .List(sentences, request.Count)
                .ConvertAll(found => _reader.Read(found.Tree, found.Score, tokens, skips, request)),
            _forest.Nodes.Count + _search.Items.Count
        );
    }

    private void Add(int node, Leaf leaf)
    {
        _forest.AddLeaf(
            node,
            leaf.Entry.Words,
            _leaves.Count,
            leaf.Entry.Score + (_ruleWeight * leaf.LogProb),
            leaf.Entry.Estimate
        );
        _leaves.Add(leaf);
    }
}
