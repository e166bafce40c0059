using System.Security.Cryptography;
using Cluster.Messages;
using Cluster.Node.Storage;

namespace Cluster.Node.Api;

/// <summary>
/// Keeps translated files in the database, so that any core node can serve them. A file is stored as the data of a job
/// that does not exist, and so expires as a job's data does.
/// </summary>
internal sealed class DownloadStore(ChunkStore store)
{
    private const string ChunkName = "download";
    private const int JobIdLength = 32;

    /// <summary>Returns the file's id. It cannot be guessed, so a download needs no key.</summary>
    public async Task<string> AddAsync(byte[] file)
    {
        string id = RandomNumberGenerator.GetHexString(JobIdLength, lowercase: true);
        await store.Uses.NoteAsync(id);
        await store.WriteAsync(Entities.JobPrefix + id, ChunkName, file);
        return id;
    }

    public async Task<byte[]> ReadAsync(string id)
    {
        try
        {
            return await store.ReadAllAsync(Entities.JobPrefix + Entities.CheckJobId(id), ChunkName);
        }
        catch (RefusedException e) when (e.Kind == RefusalKind.NotFound)
        {
            throw new RefusedException(
                RefusalKind.NotFound,
                "There is no such file, or it has expired. Translate it again."
            );
        }
    }
}
