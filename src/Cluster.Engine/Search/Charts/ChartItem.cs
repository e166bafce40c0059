namespace Cluster.Engine.Search.Charts;

/// <summary>
/// A symbol that some span of a sentence can have, and the node of the forest that holds its derivations.
/// </summary>
internal readonly record struct ChartItem(int Symbol, int Node);
