using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;

namespace Cluster.Engine.Search.Forests;

/// <summary>One thread's forest of rules: a system fills it, and this applies the language model and reads the best trees.</summary>
internal sealed class RuleSearch
{
    private readonly Vocabulary _target;
    private readonly NgramTrie _languageModel;
    private readonly CubeSearch _search;
    private readonly BestTrees _trees;

    public RuleSearch(Vocabulary target, NgramTrie languageModel)
    {
        (_target, _languageModel) = (target, languageModel);
        Maker = new RuleMaker(target, languageModel);
        Builder = new ForestBuilder(Forest, Maker);
        _search = new CubeSearch(Forest);
        _trees = new BestTrees(Forest, _search);
    }

    public Forest Forest { get; } = new();

    public RuleMaker Maker { get; }

    public ForestBuilder Builder { get; }

    public void Start(float[] weights, ForestPruning pruning)
    {
        Maker.StartSentence(weights);
        Builder.Start(pruning.Reach);
    }

    /// <summary>A derivation is in coverage if it copies no unknown word and is <paramref name="sound"/>, given its features and uses.</summary>
    public SearchResult Finish(
        int root,
        string[] tokens,
        SearchRequest request,
        ForestPruning pruning,
        Func<float[], List<Use>, bool> sound
    )
    {
        int sentences = _search.Run(
            root,
            _languageModel,
            Maker.LanguageModelWeight,
            pruning,
            keepAllArcs: request.Count > 1
        );
        return new SearchResult(
            [
                .. _trees
                    .List(sentences, request.Count)
                    .Select(found => Read(found.Tree, found.Score, tokens, request.WithSteps))
                    .Select(read =>
                        read.Derivation with
                        {
                            InCoverage = read.Derivation.InCoverage && sound(read.Derivation.Features, read.Uses),
                        }
                    ),
            ],
            Forest.Edges.Count + _search.Items.Count
        );
    }

    public (Derivation Derivation, List<Use> Uses) Read(Branch tree, float score, string[] tokens, bool withSteps)
    {
        var reader = new RuleReader(_target, _languageModel, Forest, Builder.Uses, tokens, Maker.NewFeatures());
        return (reader.Read(tree, score, withSteps), reader.Uses);
    }
}
