namespace Cluster.Engine.Primitives;

/// <summary>
/// A file that appears whole or not at all: bytes go to a hidden neighbour, which <see cref="Commit"/> flushes
/// and renames. Disposing without a commit leaves an earlier file of that name as it was.
/// </summary>
internal sealed class AtomicFile : IDisposable
{
    private const int BufferBytes = 64 << 10;

    private readonly string _path;
    private readonly string _draft;
    private bool _committed;

    public AtomicFile(string path)
    {
        _path = Path.GetFullPath(path);
        _draft = Path.Combine(Path.GetDirectoryName(_path) ?? _path, $".{Path.GetFileName(_path)}.partial");
        if (Directory.Exists(_path))
        {
            throw new MtcException($"{path} is a folder. Name a file to write.");
        }

        try
        {
            // The fixed name lets the next run replace a killed run's draft; the lock keeps two live runs apart.
            Stream = new FileStream(_draft, FileMode.Create, FileAccess.ReadWrite, FileShare.None, BufferBytes);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new MtcException(
                $"Cannot write {path}: {e.Message} Check that its folder exists and is writable.",
                e
            );
        }
    }

    public FileStream Stream { get; }

    public static void Write(string path, ReadOnlySpan<byte> bytes)
    {
        using var file = new AtomicFile(path);
        file.Stream.Write(bytes);
        file.Commit();
    }

    public void Commit()
    {
        Stream.Flush(flushToDisk: true);
        Stream.Dispose();
        File.Move(_draft, _path, overwrite: true);
        _committed = true;
    }

    public void Dispose()
    {
        if (_committed)
        {
            return;
        }

        try
        {
            Stream.Dispose();
        }
        catch (IOException)
        {
            // Flushing a draft that is about to be deleted fails on a full disk, which the writer has already reported.
        }

        File.Delete(_draft);
    }
}
