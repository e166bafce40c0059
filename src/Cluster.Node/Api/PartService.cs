using Cluster.Engine;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;
using Cluster.Messages;
using Cluster.Node.Owners;
using Cluster.Node.Storage;

namespace Cluster.Node.Api;

/// <summary>
/// Stores and reads model parts, which are named by their hashes. A part expires when nothing has used it for the
/// retention, so a call that relies on one first notes a use.
/// </summary>
internal sealed class PartService(Entities entities, ChunkStore store, string scratchFolder)
{
    public async Task<PartStatus> GetStatusAsync(string hash)
    {
        Entity owner = entities.Part(hash);

        // A push that hears that the part is stored will not send it, so it must not expire now.
        await store.Uses.NoteAsync(hash);
        PartInfo part = await owner.AskAsync<PartInfo>(new GetPart());
        return new PartStatus(Stored: part.Chunks > 0);
    }

    /// <summary>Refuses a model unless the cluster holds all its parts, and keeps them from expiring.</summary>
    public async Task RequireAllAsync(ModelManifest model)
    {
        await store.Uses.NoteAsync(model.Parts.Select(part => part.Hash));
        await Task.WhenAll(model.Parts.Select(part => PartOwner.FindAsync(entities.Part(part.Hash))));
    }

    public async Task PutAsync(string hash, Func<Stream> open)
    {
        Entity owner = entities.Part(hash);
        ScratchFiles.DeleteAbandoned(scratchFolder);

        // The upload is checked before it is stored, so that a bad one can never overwrite a good part.
        await using FileStream upload = ScratchFiles.CreateNamed(scratchFolder);
        await ReceiveAsync(open, upload);
        if (Checksum.OfFile(upload.Name) != hash)
        {
            throw new MtcException(
                $"The bytes that arrived for the part {hash} have another hash. Check the model, and push it again."
            );
        }

        upload.Position = 0;
        int chunks = await store.WriteAsync(owner.Id, PartOwner.DataName, upload);
        await owner.AskAsync<PartInfo>(new AdoptPart { Chunks = chunks });
    }

    public async Task CopyAsync(string hash, Stream destination)
    {
        Entity owner = entities.Part(hash);
        await PartOwner.FindAsync(owner);
        await owner.CopyAsync(PartOwner.DataName, destination, CancellationToken.None);
    }

    /// <summary>
    /// Reads the part that lists what a model has learned. A model that has learned nothing has none.
    /// </summary>
    public async Task<ChangeLog> ReadChangeLogAsync(ModelManifest model)
    {
        if (model.Find(LearnedParts.Log) is not { } log)
        {
            return ChangeLog.Empty;
        }

        await using FileStream copy = ScratchFiles.CreateNamed(scratchFolder);
        await CopyAsync(log.Hash, copy);
        return ChangeLog.Read(copy.Name);
    }

    /// <summary>
    /// Copies whole chunks. A request's own <c>CopyToAsync</c> would write a few kilobytes at a time.
    /// </summary>
    private static async Task ReceiveAsync(Func<Stream> open, FileStream file)
    {
        await using Stream source = open();
        byte[] buffer = new byte[Limits.ChunkBytes];
        while (true)
        {
            int read = await source.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false);
            if (read == 0)
            {
                return;
            }

            file.Write(buffer, 0, read);
        }
    }
}
