using Cluster.Engine.Models;
using Cluster.Engine.Translating;

namespace Cluster.Node.Workers;

/// <summary>
/// The models that a worker has open, shared by its jobs. A few stay open with no job, so that a run of short jobs
/// does not check the same model each time.
/// </summary>
internal sealed class OpenModels(PartCache parts, CancellationToken stopping)
{
    private const int KeptUnused = 6;

    // The most recently used comes last.
    private readonly List<Entry> _entries = [];

    /// <summary>The model stays open until the result is disposed.</summary>
    public Use Open(ModelManifest manifest)
    {
        string version = manifest.Version;
        lock (_entries)
        {
            _entries.RemoveAll(entry => entry.Opened.IsFaulted || entry.Opened.IsCanceled);
            Entry entry = _entries.Find(entry => entry.Version == version)
                ?? new Entry(version, Task.Run(() => LoadAsync(manifest)));
            entry.Users++;
            _entries.Remove(entry);
            _entries.Add(entry);
            return new Use(entry.Opened, () => Release(entry));
        }
    }

    /// <summary>Closes the models that no job uses, except for the <paramref name="keep"/> most recent.</summary>
    public void Trim(int keep)
    {
        lock (_entries)
        {
            foreach (
                Entry unused in _entries
                    .Where(entry => entry.Users == 0 && entry.Opened.IsCompletedSuccessfully)
                    .SkipLast(keep)
                    .ToList()
            )
            {
                _entries.Remove(unused);
                unused.Opened.Result.Dispose();
            }
        }
    }

    private void Release(Entry entry)
    {
        lock (_entries)
        {
            entry.Users--;
            Trim(stopping.IsCancellationRequested ? 0 : KeptUnused);
        }
    }

    private async Task<Translator> LoadAsync(ModelManifest manifest)
    {
        var paths = new Dictionary<ModelPart, string>();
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

    internal sealed class Use(Task<Translator> opened, Action release) : IDisposable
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
