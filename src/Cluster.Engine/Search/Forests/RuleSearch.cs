using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;

namespace Cluster.Engine.Search.Forests;

/// <summary>
/// One thread's search for a system that translates by <see cref="Rule"/>s. For each sentence the system calls
/// <see cref="Start"/>, makes rules with the <see cref="Maker"/>, and adds their uses through the
/// <see cref="Builder"/>. <see cref="Finish"/> then applies the language model and reads the best derivations.
/// </summary>
internal sealed class RuleSearch
{
    private readonly Vocabulary _target;
    private readonly NgramTrie _languageModel;
    private readonly CubeSearch _search;
    private readonly BestTrees _trees;
    private readonly TreeReader _reader;

    public RuleSearch(Vocabulary target, NgramTrie languageModel)
    {
        _target = target;
        _languageModel = languageModel;
        Maker = new RuleMaker(target, languageModel);
        Builder = new ForestBuilder(Forest, Maker);
        _search = new CubeSearch(Forest);
        _trees = new BestTrees(Forest, _search);
        _reader = new TreeReader(Forest);
    }

    public Forest Forest { get; } = new();

    public RuleMaker Maker { get; }

    public ForestBuilder Builder { get; }

    /// <summary>Starts a sentence with an empty forest.</summary>
    public void Start(float[] weights, ForestPruning pruning)
    {
        Maker.StartSentence(weights);
        Builder.Start(pruning.EdgeMargin);
    }

    /// <summary>Finds the best derivations in the forest.</summary>
    /// <param name="root">The node of the whole sentence.</param>
    /// <param name="tokens">The sentence.</param>
    /// <param name="request">How many derivations are wanted, and whether with their steps.</param>
    /// <param name="pruning">The limits that <see cref="Start"/> was given.</param>
    /// <param name="sound">
    /// The system's own test of coverage, given a derivation's features and uses. A derivation is in coverage if it
    /// passes, and copies no unknown word.
    /// </param>
    public SearchResult Finish(
        int root,
        string[] tokens,
        SearchRequest request,
        ForestPruning pruning,
        Func<float[], List<RuleUse>, bool> sound
    )
    {
        int goal = _search.Run(
            root,
            _languageModel,
            Maker.LanguageModelWeight,
            pruning,
            keepAllArcs: request.Count > 1
        );
        List<Derivation> derivations = [];
        foreach (ScoredTree found in _trees.List(goal, request.Count))
        {
            (Derivation derivation, List<RuleUse> uses) = Read(found.Tree, found.Score, tokens, request.WithSteps);
            bool inCoverage = derivation.InCoverage && sound(derivation.Features, uses);
            derivations.Add(derivation with { InCoverage = inCoverage });
        }

        return new SearchResult(derivations, Forest.Edges.Count + _search.Hypotheses.Count);
    }

    /// <summary>Reads one tree of the forest.</summary>
    public RuleDerivation Read(Branch tree, float score, string[] tokens, bool withSteps)
    {
        var interpreter = new RuleInterpreter(Forest, Builder.Uses, _target, tokens, Maker.NewFeatures());
        Derivation derivation = _reader.Read(new ScoredTree(tree, score), interpreter, _languageModel, withSteps);
        return new RuleDerivation(derivation, interpreter.Uses);
    }
}

/// <summary>A derivation, and the uses of rules that it is made of.</summary>
internal readonly record struct RuleDerivation(Derivation Derivation, List<RuleUse> Uses);
