using System.Runtime.InteropServices;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Text;

namespace Cluster.Engine.Search.Forests;

/// <summary>
/// Turns a tree of a <see cref="Forest"/> into a <see cref="Derivation"/>, for every system that builds a forest.
/// Search keeps only one weighted score, so the tokens, their links, the separate feature values and the steps are
/// recovered here, for the few trees that are output. The reader walks the tree in target order, and asks the system's
/// <see cref="IEdgeInterpreter"/> what each edge means. One thread owns it.
/// </summary>
internal sealed class TreeReader(Forest forest)
{
    private readonly List<TargetToken> _tokens = [];

    // The ids that the language model reads. There may be more than tokens, since one token can stand for a whole term.
    private readonly List<int> _words = [];

    /// <summary>Reads one tree. The derivation is in coverage if it has no unknown word.</summary>
    /// <param name="found">The tree and its score.</param>
    /// <param name="interpreter">A new interpreter, of the system that built the forest.</param>
    /// <param name="languageModel">The model that search used.</param>
    /// <param name="withSteps">Whether to make the derivation's steps.</param>
    public Derivation Read(ScoredTree found, IEdgeInterpreter interpreter, NgramTrie languageModel, bool withSteps)
    {
        _tokens.Clear();
        _words.Clear();
        List<Constituent>? trees = withSteps ? [] : null;
        Walk(found.Tree, interpreter, trees);

        float[] features = interpreter.FinishFeatures();
        features[RuleFeatures.LanguageModel] = SentenceLogProb(languageModel);
        bool inCoverage = features[RuleFeatures.Unknown] == 0;
        DerivationStep[] steps = trees is null ? [] : Constituent.Steps(trees, interpreter.SkipScores());
        return new Derivation([.. _tokens], features, found.Score, inCoverage, steps);
    }

    /// <summary>
    /// Reads a subtree, and adds what it becomes to <paramref name="siblings"/>, unless that is null.
    /// </summary>
    private void Walk(Branch branch, IEdgeInterpreter interpreter, List<Constituent>? siblings)
    {
        ref readonly ForestEdge edge = ref forest.Edges[branch.Edge];
        int firstToken = _tokens.Count;
        List<Constituent>? children = siblings is null ? null : [];

        interpreter.Enter(edge);
        if (branch.First is null)
        {
            _words.AddRange(forest.WordsOf(edge));
            interpreter.AddTokens(edge, _tokens);
        }
        else
        {
            Walk(branch.First, interpreter, children);
            if (branch.Second is not null)
            {
                Walk(branch.Second, interpreter, children);
            }
        }

        interpreter.Leave(edge);
        siblings?.AddRange(interpreter.Constituents(edge, firstToken.._tokens.Count, children!));
    }

    /// <summary>The natural log probability of the words that were read, as a whole sentence.</summary>
    private float SentenceLogProb(NgramTrie languageModel)
    {
        _words.Add(Vocabulary.SentenceEnd);
        uint state = languageModel.SentenceStart;
        return NgramTrie.Ln10 * languageModel.Score(ref state, CollectionsMarshal.AsSpan(_words));
    }
}
