namespace Cluster.Engine.Search.Charts;

/// <summary>
/// The productions of the original grammar that a rule of a <see cref="ChartGrammar"/> completes, from which trees are
/// read back. A rule in the middle of a long production completes none, and one for a chain of unary productions
/// several.
/// </summary>
/// <param name="Productions">Their indexes, innermost first.</param>
/// <param name="Labels">The names of their heads, which label the nodes of a tree.</param>
/// <param name="LogProb">The sum of their natural log probabilities.</param>
internal sealed record Completion(int[] Productions, string[] Labels, float LogProb)
{
    public static Completion Nothing { get; } = new([], [], 0);
}
