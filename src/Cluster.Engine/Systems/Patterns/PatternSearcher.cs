using Cluster.Engine.Search;
using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// One thread's decoder for the pattern system. <see cref="PatternChart"/> parses a sentence into a forest, and the
/// <see cref="RuleSearch"/> that chart systems share finds the best translations in it with the language model.
/// </summary>
internal sealed class PatternSearcher : ISearcher
{
    private readonly PatternSystem _system;
    private readonly RuleSearch _search;
    private readonly PatternChart _chart;

    public PatternSearcher(PatternSystem system)
    {
        _system = system;
        _search = new RuleSearch(system.Target, system.Ngrams);
        _chart = new PatternChart(system, _search.Forest, new RuleStore(system, _search.Maker), _search.Builder);
    }

    public IEnumerable<SearchResult> Search(IReadOnlyList<string[]> sentences, SearchRequest request) =>
        sentences.Select(tokens => Search(tokens, request));

    public SearchResult Search(string[] tokens, SearchRequest request)
    {
        var pruning = ForestPruning.For(request.Beam ?? _system.Beam, ScaleOf(request.Weights));
        int root = Parse(tokens, request, pruning);
        return _search.Finish(root, tokens, request, pruning, (_, uses) => IsInCoverage(uses));
    }

    /// <summary>
    /// Forced decoding: finds the best derivation that gives a certain translation, however low it ranks. Returns null
    /// if the patterns cannot derive that translation.
    /// </summary>
    public ForcedDerivation? Force(string[] tokens, string[] translation, float[] weights)
    {
        int root = Parse(tokens, new SearchRequest(weights, null, 1), ForestPruning.For(Beams.Thorough, 1));
        int[] words = Array.ConvertAll(translation, _search.Maker.IdOf);
        if (ForcedTree.Find(_search.Forest, root, words) is not { } tree)
        {
            return null;
        }

        (Derivation derivation, List<RuleUse> uses) = _search.Read(tree, tree.Score, tokens, withSteps: false);
        return new ForcedDerivation(derivation, [.. uses.OfType<WrittenUse>()]);
    }

    /// <summary>The size of the statistical weights. Pruning margins are multiples of it.</summary>
    private static float ScaleOf(float[] weights) =>
        Math.Abs(weights[RuleFeatures.LanguageModel]) + weights[PatternFeatures.FirstTableScore..].Sum(Math.Abs);

    /// <summary>
    /// A sequence of phrases is normal for induced patterns. Written ones alone must parse the sentence.
    /// </summary>
    private bool IsInCoverage(List<RuleUse> uses) =>
        _system.HasInducedPatterns || uses.Exists(use => use.Rule.IsFullParse);

    private int Parse(string[] tokens, SearchRequest request, ForestPruning pruning)
    {
        _search.Start(request.Weights, pruning);
        return _chart.Build(tokens, request, pruning);
    }
}

/// <summary>A derivation of a given translation, with the uses of written patterns in it.</summary>
internal sealed record ForcedDerivation(Derivation Derivation, List<WrittenUse> WrittenUses);
