using Cluster.Engine.Models;
using Cluster.Engine.Translating;

namespace Cluster.Node.Workers;

/// <summary>
/// The models that a worker has open. Its jobs and short requests share them, and each model counts its users. A few
/// stay open with no user, so that a run of short jobs does not check the same model's parts each time. Thread-safe.
/// </summary>
internal sealed class OpenModels(PartCache parts, CancellationToken stopping)
{
    private const int MostUnusedModels = 6;

    // The most recently used comes last. The list is also the lock.
    private readonly List<Entry> _entries = [];

    /// <summary>Starts to fetch and open a model if need be. It stays open until the result is disposed.</summary>
    public Handle Open(ModelManifest manifest)
    {
        string version = manifest.Version;
        lock (_entries)
        {
            // A model that could not be opened is tried afresh.
            _entries.RemoveAll(known => known.Opened.IsFaulted || known.Opened.IsCanceled);

            Entry? entry = _entries.Find(known => known.Version == version);
            if (entry is null)
            {
                entry = new Entry(version, Task.Run(() => LoadAsync(manifest)));
            }
            else
            {
                _entries.Remove(entry);
            }

            _entries.Add(entry);
            entry.Users++;
            return new Handle(entry.Opened, () => Release(entry));
        }
    }

    /// <summary>Closes the models that nobody uses, except for the <paramref name="keep"/> most recent.</summary>
    public void CloseUnused(int keep)
    {
        lock (_entries)
        {
            List<Entry> unused = _entries.FindAll(entry => entry.Users == 0 && entry.Opened.IsCompletedSuccessfully);
            foreach (Entry entry in unused.SkipLast(keep))
            {
                _entries.Remove(entry);
                entry.Opened.Result.Dispose();
            }
        }
    }

    private void Release(Entry entry)
    {
        lock (_entries)
        {
            entry.Users--;
            CloseUnused(keep: stopping.IsCancellationRequested ? 0 : MostUnusedModels);
        }
    }

    /// <summary>Fetches every part but the partitions, which stay with their owners and are read in slices.</summary>
    private async Task<Translator> LoadAsync(ModelManifest manifest)
    {
        Dictionary<ModelPart, string> paths = [];
        foreach (ModelPart part in manifest.Parts.Where(part => !PartNames.IsPartition(part.Name)))
        {
            paths[part] = await parts.FetchAsync(part, stopping);
        }

        return Translator.Open(
            manifest,
            part => paths[part],
            (partition, request) => parts.SliceAsync(partition, request, stopping)
        );
    }

    /// <summary>One user's hold on a model. Dispose this once, and never the translator itself.</summary>
    internal sealed class Handle(Task<Translator> opened, Action release) : IDisposable
    {
        public Task<Translator> Opened => opened;

        public void Dispose() => release();
    }

    private sealed class Entry(string version, Task<Translator> opened)
    {
        public string Version => version;

        public Task<Translator> Opened => opened;

        public int Users { get; set; }
    }
}
