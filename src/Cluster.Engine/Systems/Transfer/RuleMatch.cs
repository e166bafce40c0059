using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>A transfer rule at a place where it applies in the source's f-structure.</summary>
/// <param name="Realised">The rule.</param>
/// <param name="Snippet">The source units that it translates, in order.</param>
/// <param name="Open">The dependents of those units that it leaves for other rules, in order.</param>
/// <param name="Estimate">The rule's estimate, plus the best score of each open dependent.</param>
internal sealed record RuleMatch(RealisedRule Realised, int[] Snippet, int[] Open, float Estimate)
{
    /// <summary>
    /// For the <see cref="DefaultRule"/>, which has no words of its own, the forest's node of the word.
    /// </summary>
    public int WordNode { get; init; } = Forest.None;

    public TransferRule Rule => Realised.Rule;
}
