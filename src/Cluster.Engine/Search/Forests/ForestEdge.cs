namespace Cluster.Engine.Search.Forests;

/// <summary>
/// An edge of a <see cref="Forest"/>: one way to make a node. A leaf makes it from target words, and any other edge
/// from the translations of one or two smaller nodes.
/// </summary>
internal struct ForestEdge
{
    /// <summary>The node that it makes.</summary>
    public int Head;

    /// <summary>The node whose translation comes first in the target, or <see cref="Forest.None"/> in a leaf.</summary>
    public int First;

    /// <summary>The node whose translation follows, or <see cref="Forest.None"/>.</summary>
    public int Second;

    /// <summary>The next edge with the same head, or <see cref="Forest.None"/>.</summary>
    public int Next;

    /// <summary>
    /// A number of the system's choosing, by which its <see cref="IEdgeInterpreter"/> knows the edge.
    /// </summary>
    public int Rule;

    /// <summary>Its own weighted features, apart from the language model.</summary>
    public float Score;

    /// <summary>The score of the best derivation that has it at the top.</summary>
    public float Inside;

    /// <summary>Where a leaf's words start in the forest's store of them.</summary>
    public int FirstWord;

    public int WordCount;

    public readonly bool IsLeaf => First == Forest.None;
}
