using Cluster.Node.Storage;

namespace Cluster.Node.Owners;

/// <summary>Where the owner of a part finds the part's bytes.</summary>
/// <param name="OwnerId">See <see cref="Entities.PartId"/>.</param>
/// <param name="Store">Where pushed parts are.</param>
/// <param name="LentPath">
/// If not empty, a file of a model folder that is used in place of the store. Only a cluster that runs inside one
/// command lends files, because only workers in the same process are sure to reach them.
/// </param>
/// <param name="ScratchFolder">Where a stored partition is copied, so that it can be mapped.</param>
internal sealed record PartSource(string OwnerId, ChunkStore Store, string LentPath, string ScratchFolder)
{
    public bool IsLent => LentPath.Length > 0;
}
