using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Models;

/// <summary>
/// A model being made, in a hidden folder beside its destination, so that a model appears whole or not at all.
/// A draft outlives a killed or cancelled run, and the next run with the same fingerprint finds its finished files.
/// </summary>
internal sealed class ModelDraft : IDisposable
{
    private readonly string _destination;
    private readonly string _root;
    private readonly FileStream _lock;
    private readonly Func<string, bool> _isPart;

    /// <param name="destination">A new folder, an empty one, or a model to replace.</param>
    /// <param name="fingerprint">A <see cref="Checksum"/> of everything that the model depends on.</param>
    /// <param name="isPart">
    /// Tells the parts of a replaced model, which go, from the user's own files, which stay.
    /// </param>
    public ModelDraft(string destination, string fingerprint, Func<string, bool> isPart)
    {
        _isPart = isPart;
        CheckDestination(destination);
        _destination = ResolveFolder(destination);
        _root = Path.Combine(
            Path.GetDirectoryName(_destination) ?? _destination,
            $".{Path.GetFileName(_destination)}.partial"
        );
        try
        {
            Directory.CreateDirectory(_root);
            _lock = new FileStream(
                Path.Combine(_root, "lock"),
                FileMode.OpenOrCreate,
                FileAccess.Write,
                FileShare.None
            );
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new MtcException(
                $"Cannot make the model {destination}: {e.Message} "
                    + "Choose a writable folder that no other mtc is writing.",
                e
            );
        }

        RestoreReplaced();
        Folder = Path.Combine(_root, fingerprint);
        foreach (string otherRunsDraft in Directory.GetDirectories(_root).Where(draft => draft != Folder))
        {
            Directory.Delete(otherRunsDraft, recursive: true);
        }

        Resumed = Directory.Exists(Folder);
        Directory.CreateDirectory(Folder);
    }

    /// <summary>Scratch space that lasts until the commit.</summary>
    public string Folder { get; }

    /// <summary>Whether an interrupted run with the same fingerprint had left <see cref="Folder"/>.</summary>
    public bool Resumed { get; }

    /// <summary>Where a commit puts the earlier destination until the new one is in place.</summary>
    private string Replaced => Path.Combine(_root, "replaced");

    /// <summary>Refuses a destination that holds something other than a model.</summary>
    public static void CheckDestination(string destination)
    {
        if (!MayReplace(destination))
        {
            throw new MtcException(audience =>
                $"'{destination}' is not a model or an empty folder, so mtc will not replace it. "
                + audience.Choose(commandLine: "Name a new folder with --model.", library: "Name a new folder.")
            );
        }
    }

    /// <summary>
    /// Runs the work that fills the draft. A failure removes the draft, since running again would fail too or lack the
    /// space.
    /// </summary>
    public T Fill<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception e) when (e is not OperationCanceledException)
        {
            Remove();
            throw;
        }
    }

    /// <summary>
    /// Moves a finished model from inside <see cref="Folder"/> into place. Other files in the destination stay there.
    /// </summary>
    public void Commit(string finished)
    {
        try
        {
            if (Directory.Exists(_destination))
            {
                Directory.Move(_destination, Replaced);
            }
        }
        catch (IOException)
        {
            // A mount point cannot be renamed.
            MoveFileByFile(finished);
            Remove();
            return;
        }

        Directory.Move(finished, _destination);
        Remove();
    }

    public void Dispose() => _lock.Dispose();

    private static bool MayReplace(string destination)
    {
        if (destination.Length == 0 || File.Exists(destination))
        {
            return false;
        }

        bool isNewOrEmpty = !Directory.Exists(destination) || !Directory.EnumerateFileSystemEntries(destination).Any();
        return isNewOrEmpty || File.Exists(Path.Combine(destination, ModelManifest.FileName));
    }

    /// <summary>
    /// The full path, with links followed, so that a link to a model stays a link when the model is replaced.
    /// </summary>
    private static string ResolveFolder(string folder)
    {
        string path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        if (Directory.Exists(path) && Directory.ResolveLinkTarget(path, returnFinalTarget: true) is { } target)
        {
            return target.FullName;
        }

        return path;
    }

    /// <summary>
    /// The manifest goes in last. Until then, the old one's checksums refuse the mixture of old and new parts.
    /// </summary>
    private void MoveFileByFile(string finished)
    {
        foreach (
            string file in Directory
                .GetFiles(finished)
                .OrderBy(file => Path.GetFileName(file) == ModelManifest.FileName)
        )
        {
            File.Move(file, Path.Combine(_destination, Path.GetFileName(file)), overwrite: true);
        }
    }

    private void Remove()
    {
        RestoreReplaced();
        _lock.Dispose();
        Directory.Delete(_root, recursive: true);
    }

    /// <summary>
    /// Puts back what a commit moved aside and did not replace: the user's own files, or after a kill the whole model.
    /// </summary>
    private void RestoreReplaced()
    {
        if (!Directory.Exists(Replaced))
        {
            return;
        }

        if (!Directory.Exists(_destination))
        {
            Directory.Move(Replaced, _destination);
            return;
        }

        foreach (string entry in Directory.GetFileSystemEntries(Replaced))
        {
            string name = Path.GetFileName(entry);
            if (!_isPart(name) && !Path.Exists(Path.Combine(_destination, name)))
            {
                Directory.Move(entry, Path.Combine(_destination, name));
            }
        }
    }
}
