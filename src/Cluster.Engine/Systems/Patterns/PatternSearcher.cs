using Cluster.Engine.Search;
using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>One thread's decoder.</summary>
internal sealed class PatternSearcher : ISearcher
{
    private readonly PatternSystem _system;
    private readonly RuleSearch _search;
    private readonly PatternChart _chart;

    public PatternSearcher(PatternSystem system)
    {
        _system = system;
        _search = new RuleSearch(system.Target, system.LanguageModel);
        _chart = new PatternChart(system, _search.Forest, new RuleStore(system, _search.Maker), _search.Builder);
    }

    public IEnumerable<SearchResult> Search(IReadOnlyList<string[]> sentences, SearchRequest request) =>
        sentences.Select(tokens => Search(tokens, request));

    public SearchResult Search(string[] tokens, SearchRequest request)
    {
        float[] weights = request.Weights;
        var pruning = ForestPruning.For(
            request.Beam ?? _system.Beam,
            Math.Abs(weights[RuleFeatures.LanguageModel]) + weights[PatternFeatures.Table..].Sum(Math.Abs)
        );
        return _search.Finish(Parse(tokens, request, pruning), tokens, request, pruning, (_, uses) =>
            _system.Phrases is not null || uses.Exists(use => use.Rule.IsFullParse)
        );
    }

    /// <summary>The best derivation that gives a translation, however it ranks, with the uses that it is made of. Null if there is none.</summary>
    public (Derivation Derivation, List<Use> Uses)? Force(string[] tokens, string[] translation, float[] weights)
    {
        int root = Parse(tokens, new SearchRequest(weights, null, 1), ForestPruning.For(Beams.Thorough, 1));
        return ForcedTree.Find(_search.Forest, root, Array.ConvertAll(translation, _search.Maker.IdOf)) is { } tree
            ? _search.Read(tree, tree.Score, tokens, withSteps: false)
            : null;
    }

    private int Parse(string[] tokens, SearchRequest request, ForestPruning pruning)
    {
        _search.Start(request.Weights, pruning);
        return _chart.Build(tokens, request, pruning);
    }
}
