using Cluster.Engine.Forests;
using Cluster.Engine.Search;

namespace Cluster.Engine.Systems.Patterned;

/// <summary>One thread's decoder: parses into the shared forest, applies the language model, and reads the best trees.</summary>
internal sealed class PatternSearcher : ISearcher
{
    private readonly PatternSystem _system;
    private readonly Forest _forest = new();
    private readonly RuleStore _rules;
    private readonly ForestBuilder _builder;
    private readonly PatternChart _chart;
    private readonly CubeSearch _search;
    private readonly BestTrees _trees;

    public PatternSearcher(PatternSystem system)
    {
        _system = system;
        _rules = new RuleStore(system);
        _builder = new ForestBuilder(_forest, _rules);
        _chart = new PatternChart(system, _forest, _rules, _builder);
        _search = new CubeSearch(_forest);
        _trees = new BestTrees(_forest, _search);
    }

    public IEnumerable<SearchResult> Search(IReadOnlyList<string[]> sentences, SearchRequest request) => sentences.Select(tokens => Search(tokens, request));

    public SearchResult Search(string[] tokens, SearchRequest request)
    {
        float[] weights = request.Weights;
        var pruning = ForestPruning.For(request.Beam ?? _system.Beam, Math.Abs(weights[PatternFeatures.LanguageModel]) + weights[PatternFeatures.Table..].Sum(Math.Abs));
        int root = _chart.Build(tokens, request, pruning);
        int sentences = _search.Run(root, _system.LanguageModel, _rules.LanguageModelWeight, pruning, keepAllArcs: request.Count > 1);
        return new SearchResult([.. _trees.List(sentences, request.Count).Select(found => Reader(tokens).Read(found.Tree, found.Score, request.WithSteps))], _forest.Edges.Count + _search.Items.Count);
    }

    /// <summary>The best derivation that gives a translation, however it ranks, with the uses that it is made of. Null if there is none.</summary>
    public (Derivation Derivation, List<Use> Uses)? Force(string[] tokens, string[] translation, float[] weights)
    {
        int root = _chart.Build(tokens, new SearchRequest(weights, null, 1), ForestPruning.For(Beams.Thorough, 1));
        TreeReader reader = Reader(tokens);
        return ForcedTree.Find(_forest, root, Array.ConvertAll(translation, _rules.IdOf)) is { } tree ? (reader.Read(tree, tree.Score, withSteps: false), reader.Uses) : null;
    }

    private TreeReader Reader(string[] tokens) => new(_system, _forest, _builder.Uses, tokens);
}
