namespace Cluster.Node.Storage;

/// <summary>Working files that must not outlive their use.</summary>
internal static class Scratch
{
    /// <summary>A file in <paramref name="folder"/> that vanishes when it is closed or the process is killed.</summary>
    public static FileStream Nameless(string folder)
    {
        string path = Path.Combine(folder, $".mtc-{Guid.NewGuid():N}");
        var file = new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, 1 << 16);
        File.Delete(path);
        return file;
    }

    /// <summary>A file that others can open by its name while it is written, and that is deleted when it is closed.</summary>
    public static FileStream Named(string folder)
    {
        Directory.CreateDirectory(folder);
        string path = Path.Combine(folder, $"{Guid.NewGuid():N}.partial");
        new FileStream(path, FileMode.CreateNew).Dispose();
        return new FileStream(
            path,
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.ReadWrite | FileShare.Delete,
            0,
            FileOptions.DeleteOnClose
        );
    }

    /// <summary>Deletes the files of <see cref="Named"/> that killed processes left. Other nodes may share the folder, so recent ones stay.</summary>
    public static void Sweep(string folder)
    {
        foreach (string path in Directory.Exists(folder) ? Directory.GetFiles(folder, "*.partial") : [])
        {
            if (DateTime.UtcNow - File.GetLastWriteTimeUtc(path) > TimeSpan.FromHours(1))
            {
                File.Delete(path);
            }
        }
    }
}
