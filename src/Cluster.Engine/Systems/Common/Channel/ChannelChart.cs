using Cluster.Engine.Search;
using Cluster.Engine.Search.Charts;
using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Common.Channel;

/// <summary>
/// One thread's search with a transduction grammar, as <c>itg</c> and <c>grammatical</c> both run it. For each sentence
/// the system calls <see cref="Start"/> and adds the leaves: the entries for each span, each under some symbol of the
/// grammar. <see cref="Finish"/> then parses the sentence into a forest, applies the language model and reads the best
/// derivations.
/// </summary>
internal sealed class ChannelChart
{
    private readonly Forest _forest = new();

    // The ForestEdge.Rule of a leaf is its index here.
    private readonly List<Leaf> _leaves = [];

    private readonly ChannelParts _parts;
    private readonly EntryStore _entries;
    private readonly ChartGrammar _grammar;
    private readonly ChartParser _parser;
    private readonly CubeSearch _search;
    private readonly BestTrees _trees;
    private readonly TreeReader _reader;
    private ForestPruning _pruning;
    private float _grammarWeight;

    public ChannelChart(ChannelParts parts, EntryStore entries, ChartGrammar grammar)
    {
        _parts = parts;
        _entries = entries;
        _grammar = grammar;
        _parser = new ChartParser(grammar, _forest);
        _search = new CubeSearch(_forest);
        _trees = new BestTrees(_forest, _search);
        _reader = new TreeReader(_forest);
    }

    public void Start(int length, SearchRequest request)
    {
        _pruning = ForestPruning.For(request.Beam ?? _parts.Beam, ChannelFeatures.Scale(request.Weights));

        // The weights of itg stop before this feature.
        _grammarWeight = request.Weights.ElementAtOrDefault(ChannelFeatures.Grammar);
        _forest.Clear(_pruning.EdgeMargin);
        _parser.Start(length);
        _leaves.Clear();
    }

    /// <summary>
    /// Adds a way to translate a span. All the leaves of one span must be added before any of another.
    /// </summary>
    public void AddLeaf(int start, int end, int symbol, Leaf leaf) =>
        AddToForest(_parser.LeafNode(start, end, symbol), leaf);

    /// <summary>
    /// Gives the words that a terminal may have when it is inserted. With no entries, it is never inserted.
    /// </summary>
    public void AddInsertions(int symbol, IReadOnlyList<Entry> entries, string label)
    {
        if (entries.Count == 0)
        {
            return;
        }

        int node = _parser.InsertedNode(symbol);
        foreach (Entry entry in entries)
        {
            AddToForest(node, new Leaf(entry, label));
        }
    }

    /// <summary>Finds the best derivations. There are none if the sentence has no parse within the limits.</summary>
    /// <param name="tokens">The sentence.</param>
    /// <param name="skips">What it costs to skip each token.</param>
    /// <param name="request">The one that <see cref="Start"/> was given.</param>
    /// <param name="mostSkipped">See <see cref="ChartLimits.MostSkipped"/>.</param>
    /// <param name="widest">See <see cref="ChartLimits.Widest"/>.</param>
    /// <param name="mostSteps">See <see cref="ChartLimits.MostSteps"/>.</param>
    public SearchResult Finish(
        string[] tokens,
        Skip[] skips,
        SearchRequest request,
        int mostSkipped,
        int widest,
        int mostSteps
    )
    {
        float[] weights = request.Weights;
        float[] skipScores = Array.ConvertAll(skips, skip => skip.Score(weights));
        var limits = new ChartLimits(_grammarWeight, weights[ChannelFeatures.Inverted], mostSkipped, widest, mostSteps);
        int root = _parser.Parse(skipScores, limits);
        if (root == Forest.None)
        {
            return new SearchResult([], _forest.Nodes.Count);
        }

        bool wantsList = request.Count > 1;
        int goal = _search.Run(root, _entries.LanguageModel, _entries.LanguageModelWeight, _pruning, wantsList);
        List<Derivation> derivations = [];
        foreach (ScoredTree found in _trees.List(goal, request.Count))
        {
            var interpreter = new ChannelInterpreter(_forest, _grammar, _leaves, _parts.Target, tokens, skips, weights);
            derivations.Add(_reader.Read(found, interpreter, _entries.LanguageModel, request.WithSteps));
        }

        return new SearchResult(derivations, _forest.Nodes.Count + _search.Hypotheses.Count);
    }

    private void AddToForest(int node, Leaf leaf)
    {
        float score = leaf.Entry.Score + (_grammarWeight * leaf.LogProb);
        _forest.AddLeaf(node, leaf.Entry.Words, _leaves.Count, score, leaf.Entry.Estimate);
        _leaves.Add(leaf);
    }
}
