namespace Cluster.Engine.Search.Forests;

/// <summary>
/// One derivation of a node of a <see cref="Forest"/>, as a tree: an edge, and a derivation of each of that edge's
/// nodes. Different derivations share their subtrees.
/// </summary>
internal sealed class Branch(int edge, Branch? first, Branch? second, float score)
{
    /// <summary>The index of its top edge.</summary>
    public int Edge => edge;

    /// <summary>The subtree that comes first in the target, or null in a leaf.</summary>
    public Branch? First => first;

    /// <summary>The subtree that follows, if the edge has two nodes.</summary>
    public Branch? Second => second;

    public float Score => score;

    /// <summary>The hash of its target words, by which <see cref="BestTrees"/> recognises duplicates.</summary>
    public YieldHash Yield { get; init; }
}
