using Cluster.Engine;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Models.Partitions;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Work;
using Cluster.Node.Api;
using Cluster.Node.Storage;

namespace Cluster.Node.Client;

/// <summary>
/// Copies models between folders and a cluster. Parts are known by their hashes, so those that are already in place are
/// not sent, and an interrupted transfer goes on where it stopped. The manifest always goes last.
/// </summary>
internal static class ModelTransfer
{
    private const int VersionDigitsInDraftName = 8;

    /// <summary>The name under which a folder is pushed unless the user gives another.</summary>
    public static string NameOf(string folder) => Path.GetFileName(FullPathOf(folder));

    /// <summary>Null if the cluster has no model of that name.</summary>
    public static async Task<ModelInfo?> FindAsync(IClusterApi cluster, string name)
    {
        ModelInfo[] models = await cluster.ListModelsAsync();
        return models.FirstOrDefault(model => model.Name == name);
    }

    /// <summary>Checks each of a folder's parts against the manifest, on all threads.</summary>
    public static void VerifyParts(string folder, ModelManifest manifest, WorkContext work) =>
        work.For(manifest.Parts.Count, index =>
        {
            ModelPart part = manifest.Parts[index];
            part.Verify(Path.Combine(folder, part.Name));
        });

    public static async Task<ModelInfo> PushAsync(IClusterApi cluster, string folder, string name, WorkContext work)
    {
        Entities.CheckModelName(name);
        ModelManifest manifest = ModelManifest.Read(folder);
        VerifyParts(folder, manifest, work);
        var progress = new TransferProgress("Pushing the model", work);
        await progress.ForEachPartAsync(manifest, async part =>
        {
            PartStatus status = await cluster.GetPartStatusAsync(part.Hash);
            if (!status.Stored)
            {
                string path = Path.Combine(folder, part.Name);
                await cluster.PutPartAsync(part.Hash, () => progress.Track(File.OpenRead(path)));
            }
        });
        return await cluster.PublishModelAsync(name, manifest.ToBytes());
    }

    /// <summary>
    /// Pushes a model with its lexicon and language model in partitions, which are made in a temporary folder.
    /// </summary>
    public static async Task<ModelInfo> PushPartitionedAsync(
        IClusterApi cluster,
        string folder,
        string name,
        int partitions,
        WorkContext work
    )
    {
        Entities.CheckModelName(name);
        DirectoryInfo split = Directory.CreateTempSubdirectory("mtc-partitions-");
        try
        {
            SystemCatalog.BuiltIn.CheckPartitionable(folder);
            Partitioner.Split(folder, split.FullName, partitions, work);
            return await PushAsync(cluster, split.FullName, name, work);
        }
        finally
        {
            split.Delete(recursive: true);
        }
    }

    /// <summary>
    /// Makes a new model folder, or gives new weights and changes to one with the same training. It never replaces
    /// anything else.
    /// </summary>
    public static async Task PullAsync(IClusterApi cluster, string name, string folder, WorkContext work)
    {
        ModelManifest manifest = ModelManifest.Parse(await cluster.GetManifestAsync(name), name);
        if (HasSameTraining(folder, manifest))
        {
            await CheckLosesNoChangeAsync(cluster, name, folder);
            await DownloadAsync(cluster, manifest, FullPathOf(folder), work);
        }
        else
        {
            await PullNewAsync(cluster, manifest, folder, work);
        }
    }

    private static string FullPathOf(string folder) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));

    /// <summary>
    /// Whether the folder holds a model with the same parts, apart from those that were learned later.
    /// </summary>
    private static bool HasSameTraining(string folder, ModelManifest manifest)
    {
        if (!File.Exists(Path.Combine(folder, ModelManifest.FileName)))
        {
            return false;
        }

        ModelManifest local = ModelManifest.Read(folder);
        return local.WithLearned([]).Parts.SequenceEqual(manifest.WithLearned([]).Parts);
    }

    private static async Task CheckLosesNoChangeAsync(IClusterApi cluster, string name, string folder)
    {
        Change[] onCluster = await cluster.ListChangesAsync(name);
        ChangeLog local = LocalLearning.ReadLog(folder);
        if (local.Changes.Any(change => !onCluster.Any(change.HasSameContent)))
        {
            throw new MtcException(
                $"{folder} has learned changes that the cluster's '{name}' lacks. "
                    + "Undo them with `mtc learn --undo`, or name a new folder."
            );
        }
    }

    /// <summary>
    /// Fills a hidden folder beside the target and then renames it, so the target never holds half a model.
    /// </summary>
    private static async Task PullNewAsync(IClusterApi cluster, ModelManifest manifest, string folder, WorkContext work)
    {
        if (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any())
        {
            throw new MtcException($"{folder} holds something other than this model. Name a new or empty folder.");
        }

        string target = FullPathOf(folder);
        string draftName = $".{NameOf(target)}.pull-{manifest.Version[..VersionDigitsInDraftName]}";
        string draft = Path.Combine(Path.GetDirectoryName(target)!, draftName);
        Directory.CreateDirectory(draft);
        await DownloadAsync(cluster, manifest, draft, work);
        if (Directory.Exists(target))
        {
            Directory.Delete(target);
        }

        Directory.Move(draft, target);
    }

    /// <summary>
    /// Fetches the parts that the folder lacks, writes the manifest, and deletes outdated learned parts.
    /// </summary>
    private static async Task DownloadAsync(
        IClusterApi cluster,
        ModelManifest manifest,
        string folder,
        WorkContext work
    )
    {
        var progress = new TransferProgress("Pulling the model", work);
        await progress.ForEachPartAsync(manifest, async part =>
        {
            string path = Path.Combine(folder, part.Name);
            bool isInPlace = File.Exists(path) && Checksum.OfFile(path) == part.Hash;
            if (!isInPlace)
            {
                using var file = new AtomicFile(path);
                await cluster.CopyPartAsync(part.Hash, progress.Track(file.Stream));
                file.Commit();
                part.Verify(path);
            }
        });
        manifest.Write(folder);
        LearnedParts.Sweep(folder, manifest);
    }
}
