using Cluster.Engine;
using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;
using Cluster.Messages;
using Cluster.Node.Owners;
using Cluster.Node.Storage;

namespace Cluster.Node.Workers;

/// <summary>
/// A folder with a worker's copies of model parts, each named by its hash. A part that is missing or damaged is fetched
/// from its <see cref="PartOwner"/>. Several nodes may share the folder: a copy appears whole or not at all, and its
/// last use is kept as the file's own time of last write.
/// </summary>
internal sealed class PartCache(string folder, Entities entities)
{
    /// <summary>Returns the path of a file that holds the part.</summary>
    public async Task<string> FetchAsync(ModelPart part, CancellationToken cancellation)
    {
        string path = PathOf(part);
        if (File.Exists(path) && IsIntact(part, path))
        {
            return path;
        }

        Entity owner = entities.Part(part.Hash);
        PartInfo info = await PartOwner.FindAsync(owner, cancellation);
        if (info.LentPath.Length > 0)
        {
            // The cluster runs inside one command, and uses that command's model folder in place.
            return info.LentPath;
        }

        ScratchFiles.DeleteAbandoned(folder);

        // The draft has no buffer, so it can be checked and moved while open. Closing deletes it unless it was moved.
        await using FileStream draft = ScratchFiles.CreateNamed(folder);

        // Any entity can store large values by name, and the part's bytes are such a value of its owner.
        await owner.CopyAsync(PartOwner.DataName, draft, cancellation);
        if (!IsIntact(part, draft.Name))
        {
            // Once the owner has dropped the part, the next push sends it again.
            await owner.AskAsync<PartInfo>(new DropPart(), cancellation);
            throw new MtcException($"The cluster's copy of {part.Name} is damaged. Push the model again.");
        }

        File.Move(draft.Name, path, overwrite: true);
        return path;
    }

    /// <summary>Fetches what one batch of sentences can use of a partition, which is never copied whole.</summary>
    public Task<byte[]> SliceAsync(ModelPart partition, byte[] request, CancellationToken cancellation) =>
        PartOwner.SliceAsync(entities.Part(partition.Hash), request, cancellation);

    /// <summary>Keeps these parts from <see cref="DeleteUnused"/> for another retention.</summary>
    public void NoteUse(IEnumerable<ModelPart> parts)
    {
        foreach (ModelPart part in parts)
        {
            IgnoreFileErrors(() => File.SetLastWriteTimeUtc(PathOf(part), DateTime.UtcNow));
        }
    }

    /// <summary>Deletes the copies that were last used longer ago than this. Other files are left alone.</summary>
    public void DeleteUnused(TimeSpan retention)
    {
        if (!Directory.Exists(folder))
        {
            return;
        }

        foreach (string path in Directory.GetFiles(folder))
        {
            bool isPart = Checksum.IsValid(Path.GetFileName(path));
            if (isPart && DateTime.UtcNow - File.GetLastWriteTimeUtc(path) > retention)
            {
                IgnoreFileErrors(() => File.Delete(path));
            }
        }
    }

    private static bool IsIntact(ModelPart part, string path) => Checksum.OfFile(path) == part.Hash;

    private static void IgnoreFileErrors(Action change)
    {
        try
        {
            change();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // The file is gone, or is another node's. At worst a part is kept longer or fetched again.
        }
    }

    private string PathOf(ModelPart part) => Path.Combine(folder, part.Hash);
}
