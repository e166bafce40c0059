namespace Cluster.Node.Storage;

/// <summary>Makes working files that do not outlive their use, even if the process is killed.</summary>
internal static class ScratchFiles
{
    private const string NamedExtension = ".partial";
    private const int BufferBytes = 64 << 10;

    // A named file that has not been written for this long is taken to be left over.
    private static readonly TimeSpan AbandonedAfter = TimeSpan.FromHours(1);

    /// <summary>A file on the disk of <paramref name="folder"/> that is unlinked at once, so it has no name.</summary>
    public static FileStream CreateNameless(string folder)
    {
        string path = Path.Combine(folder, $".mtc-{Guid.NewGuid():N}");
        var file = new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, BufferBytes);
        File.Delete(path);
        return file;
    }

    /// <summary>
    /// A file that is deleted when it is closed. Until then others can open or move it by its name, and they see all
    /// that has been written, because it has no buffer. A killed process leaves it for <see cref="DeleteAbandoned"/>.
    /// </summary>
    public static FileStream CreateNamed(string folder)
    {
        Directory.CreateDirectory(folder);
        string path = Path.Combine(folder, $"{Guid.NewGuid():N}{NamedExtension}");
        new FileStream(path, FileMode.CreateNew).Dispose();
        return new FileStream(
            path,
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.ReadWrite | FileShare.Delete,
            bufferSize: 0,
            FileOptions.DeleteOnClose
        );
    }

    /// <summary>
    /// Deletes the files of <see cref="CreateNamed"/> that killed processes left. Other nodes may be using the same
    /// folder, so recent files stay.
    /// </summary>
    public static void DeleteAbandoned(string folder)
    {
        if (!Directory.Exists(folder))
        {
            return;
        }

        foreach (string path in Directory.GetFiles(folder, $"*{NamedExtension}"))
        {
            if (DateTime.UtcNow - File.GetLastWriteTimeUtc(path) > AbandonedAfter)
            {
                File.Delete(path);
            }
        }
    }
}
