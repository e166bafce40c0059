namespace Cluster.Engine.Learning.Alignment;

/// <summary>
/// The ways to make one alignment from those of the two directions (Koehn, Och and Marcu, 2003). The order matters:
/// every method from <see cref="Grow"/> on grows the intersection, and the last two then add a final step.
/// </summary>
internal enum Symmetrization
{
    /// <summary>The forward direction alone, so each target word has at most one link.</summary>
    Forward,

    /// <summary>The reverse direction alone, so each source word has at most one link.</summary>
    Reverse,

    /// <summary>The links that both directions have.</summary>
    Intersection,

    /// <summary>The links that either direction has.</summary>
    Union,

    /// <summary>The intersection, grown by links of the union that lie beside it and reach an unlinked word.</summary>
    Grow,

    /// <summary>Like <see cref="Grow"/>, but diagonal neighbours count too.</summary>
    GrowDiag,

    /// <summary><see cref="GrowDiag"/>, and then any link of the union that reaches an unlinked word.</summary>
    GrowDiagFinal,

    /// <summary><see cref="GrowDiag"/>, and then any link of the union between two unlinked words.</summary>
    GrowDiagFinalAnd,
}
