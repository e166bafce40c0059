using Cluster.Engine.Text;

namespace Cluster.Engine.Search.Forests;

/// <summary>
/// Tells a <see cref="TreeReader"/> what the edges of one derivation mean. A forest keeps only a weighted score and a
/// number for each edge, and only the system that built it knows which features, links and labels lie behind them.
/// </summary>
/// <remarks>
/// An interpreter serves one derivation, and adds up its features as the edges go by. For each edge the reader calls
/// <see cref="Enter"/>; then <see cref="AddTokens"/> if it is a leaf, or else does the same for its subtrees in target
/// order; and then <see cref="Leave"/>.
/// </remarks>
internal interface IEdgeInterpreter
{
    void Enter(in ForestEdge edge);

    /// <summary>
    /// Adds the tokens of a leaf to the translation, with their spellings and their links to the source.
    /// </summary>
    void AddTokens(in ForestEdge leaf, List<TargetToken> tokens);

    void Leave(in ForestEdge edge);

    /// <summary>
    /// After the last edge, returns the unweighted features, laid out as <see cref="RuleFeatures"/> says. The reader
    /// fills in the language model's.
    /// </summary>
    float[] FinishFeatures();

    /// <summary>
    /// What an edge becomes in the tree that explains the derivation: usually one constituent over its children, or the
    /// children themselves if the edge only comes from binarising. It is called only if steps are wanted.
    /// </summary>
    /// <param name="edge">The edge.</param>
    /// <param name="target">The target tokens under it.</param>
    /// <param name="children">
    /// What its subtrees became, in target order. The interpreter may keep or change the list.
    /// </param>
    List<Constituent> Constituents(in ForestEdge edge, Range target, List<Constituent> children);

    /// <summary>
    /// For each source token, the score to show if it was skipped. It is called only if steps are wanted.
    /// </summary>
    float[] SkipScores();
}
