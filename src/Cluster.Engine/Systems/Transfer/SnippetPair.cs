namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// A transfer rule where it was found in a pair of <see cref="AlignedStructures"/>: some source units, and the target
/// units that translate them, each in order.
/// </summary>
internal readonly record struct SnippetPair(int[] Source, int[] Target);
