using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;

namespace Cluster.Node.Workers;

/// <summary>Deletes a worker's copies of parts that have not been used for a while. A file's time is its last use, so nodes may share the folder.</summary>
internal static class CacheRetention
{
    public static void NoteUse(string folder, IEnumerable<ModelPart> parts)
    {
        foreach (ModelPart part in parts)
        {
            Try(() => File.SetLastWriteTimeUtc(Path.Combine(folder, part.Hash), DateTime.UtcNow));
        }
    }

    public static void Sweep(string folder, TimeSpan retention)
    {
        foreach (string path in Directory.Exists(folder) ? Directory.GetFiles(folder) : [])
        {
            if (
                Checksum.IsValid(Path.GetFileName(path))
                && DateTime.UtcNow - File.GetLastWriteTimeUtc(path) > retention
            )
            {
                Try(() => File.Delete(path));
            }
        }
    }

    private static void Try(Action change)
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
}
