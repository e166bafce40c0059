namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// An order that the <see cref="Generator"/> proposes: the indexes of its <see cref="Member"/>s, and its scores.
/// </summary>
internal sealed record Ordering(int[] Members, OrderScores Scores);
