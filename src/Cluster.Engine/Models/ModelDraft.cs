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
    /// <param name="isPart">Tells the parts of a replaced model, which go, from the user's own files, which stay.</param>
    public ModelDraft(string destination, string fingerprint, Func<string, bool> isPart)
    {
        _isPart = isPart;
        CheckDestination(destination);
        _destination = Path.TrimEndingDirectorySeparator(Path.GetFullPath(destination));
        _destination = Directory.Exists(_destination)
            ? Directory.ResolveLinkTarget(_destination, returnFinalTarget: true)?.FullName ?? _destination
            : _destination;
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
                $"Cannot make the model {destination}: {e.Message} Choose a writable folder that no other mtc is writing.",
                e
            );
        }

        RestoreReplaced();
        Folder = Path.Combine(_root, fingerprint);
        Array.ForEach([.. Directory.GetDirectories(_root).Where(stale => stale != Folder)], stale =>
            Directory.Delete(stale, recursive: true)
        );
        Resumed = Directory.Exists(Folder);
        Directory.CreateDirectory(Folder);
    }

    /// <summary>Scratch space that lasts until the commit.</summary>
    public string Folder { get; }

    public bool Resumed { get; }

    private string Replaced => Path.Combine(_root, "replaced");

    /// <summary>Refuses a destination that holds something other than a model.</summary>
    public static void CheckDestination(string destination)
    {
        if (
            destination.Length == 0
            || File.Exists(destination)
            || (
                Directory.Exists(destination)
                && Directory.EnumerateFileSystemEntries(destination).Any()
                && !File.Exists(Path.Combine(destination, ModelManifest.FileName))
            )
        )
        {
            throw new MtcException(audience =>
                $"'{destination}' is not a model or an empty folder, so mtc will not replace it. Name a new folder{audience.Choose(commandLine: " with --model", library: "")}."
            );
        }
    }

    /// <summary>Runs the work that fills the draft. A failure removes the draft, since running again would fail too or lack the space.</summary>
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

    /// <summary>Moves a finished model from inside <see cref="Folder"/> into place. Other files in the destination stay there.</summary>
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
            // A mount point cannot be renamed. The manifest goes in last, and until then the checksums refuse the mixture.
            foreach (
                string file in Directory
                    .GetFiles(finished)
                    .OrderBy(file => Path.GetFileName(file) == ModelManifest.FileName)
            )
            {
                File.Move(file, Path.Combine(_destination, Path.GetFileName(file)), overwrite: true);
            }

            Remove();
            return;
        }

        Directory.Move(finished, _destination);
        Remove();
    }

    public void Dispose() => _lock.Dispose();

    private void Remove()
    {
        RestoreReplaced();
        _lock.Dispose();
        Directory.Delete(_root, recursive: true);
    }

    /// <summary>Puts back what a commit moved aside and did not replace: the user's own files, or after a kill the whole model.</summary>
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
