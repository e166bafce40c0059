namespace Cluster.Engine.Work.Memory;

/// <summary>
/// A place for <see cref="Block{T}"/>s other than the managed heap. It decides when they end, all together.
/// </summary>
internal unsafe interface IBlockArea
{
    /// <summary>Returns zeroed memory that does not move.</summary>
    void* Allocate(long bytes);
}
