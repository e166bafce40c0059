using Cluster.Engine;
using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;
using Cluster.Messages;
using Cluster.Node.Owners;
using Cluster.Node.Storage;

namespace Cluster.Node.Workers;

/// <summary>A worker's copies of model parts, named by their hashes. Owners are their only source. Nodes may share the folder.</summary>
internal sealed class PartCache(string folder, Entities entities)
{
    /// <summary>The path of a file that holds the part.</summary>
    public async Task<string> FetchAsync(ModelPart part, CancellationToken cancellation)
    {
        string path = Path.Combine(folder, part.Hash);
        if (File.Exists(path) && IsIntact(part, path))
        {
            return path;
        }

        Entity owner = entities.Part(part.Hash);
        PartInfo info = await PartOwner.FindAsync(owner, cancellation);
        if (info.LentPath.Length > 0)
        {
            return info.LentPath;
        }

        Scratch.Sweep(folder);
        await using FileStream draft = Scratch.Named(folder);
        await owner.CopyAsync(PartOwner.DataName, draft, cancellation);
        if (!IsIntact(part, draft.Name))
        {
            await owner.AskAsync<PartInfo>(new DropPart(), cancellation);
            throw new MtcException($"The cluster's copy of {part.Name} is damaged. Push the model again.");
        }

        File.Move(draft.Name, path, overwrite: true);
        return path;
    }

    /// <summary>What a batch can use of a partition, which is never copied whole.</summary>
    public Task<byte[]> SliceAsync(ModelPart partition, byte[] request, CancellationToken cancellation) =>
        PartOwner.SliceAsync(entities.Part(partition.Hash), request, cancellation);

    private static bool IsIntact(ModelPart part, string path) => Checksum.OfFile(path) == part.Hash;
}
