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

/// <summary>Copies models between folders and a cluster. Parts that are already in place are not sent.</summary>
internal static class ModelTransfer
{
    public static string NameOf(string folder) =>
        Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)));

    public static async Task<ModelInfo> PushAsync(IClusterApi cluster, string folder, string name, WorkContext work)
    {
        Entities.CheckModelName(name);
        ModelManifest manifest = ModelManifest.Read(folder);
        work.For(manifest.Parts.Count, index =>
            manifest.Parts[index].Verify(Path.Combine(folder, manifest.Parts[index].Name))
        );
        await ForEachPartAsync(manifest, "Pushing the model", work, async (part, follow) =>
        {
            if (!(await cluster.GetPartStatusAsync(part.Hash)).Stored)
            {
                await cluster.PutPartAsync(part.Hash, () => follow(File.OpenRead(Path.Combine(folder, part.Name))));
            }
        });
        return await cluster.PublishModelAsync(name, manifest.ToBytes());
    }

    /// <summary>Pushes a model with its lexicon and language model in partitions, which are made in a temporary folder.</summary>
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

    /// <summary>Pushes a folder under its own name, unless that would undo what the cluster has made of this very version.</summary>
    public static async Task<ModelInfo> PushAtStartAsync(IClusterApi cluster, string folder, WorkContext work)
    {
        ModelInfo? pushed = await FindAsync(cluster, NameOf(folder));
        return pushed?.PushedVersion == ModelManifest.Read(folder).Version
            ? pushed
            : await PushAsync(cluster, folder, NameOf(folder), work);
    }

    public static async Task<ModelInfo?> FindAsync(IClusterApi cluster, string name) =>
        (await cluster.ListModelsAsync()).FirstOrDefault(model => model.Name == name);

    /// <summary>Makes a new model folder, or gives new weights and changes to one with the same training. It never replaces anything else.</summary>
    public static async Task PullAsync(IClusterApi cluster, string name, string folder, WorkContext work)
    {
        ModelManifest manifest = ModelManifest.Parse(await cluster.GetManifestAsync(name), name);
        bool sameParts =
            File.Exists(Path.Combine(folder, ModelManifest.FileName))
            && ModelManifest.Read(folder).WithLearned([]).Parts.SequenceEqual(manifest.WithLearned([]).Parts);
        Change[] learned = sameParts ? await cluster.ListChangesAsync(name) : [];
        if (sameParts && LocalLearning.ReadLog(folder).Changes.Any(change => !learned.Any(change.HasSameContent)))
        {
            throw new MtcException(
                $"{folder} has learned changes that the cluster's '{name}' lacks. Undo them with `mtc learn --undo`, or name a new folder."
            );
        }

        if (!sameParts && Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any())
        {
            throw new MtcException($"{folder} holds something other than this model. Name a new or empty folder.");
        }

        string target = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        string draft = sameParts
            ? target
            : Path.Combine(Path.GetDirectoryName(target)!, $".{NameOf(target)}.pull-{manifest.Version[..8]}");
        Directory.CreateDirectory(draft);
        await ForEachPartAsync(manifest, "Pulling the model", work, async (part, follow) =>
        {
            string path = Path.Combine(draft, part.Name);
            if (!File.Exists(path) || Checksum.OfFile(path) != part.Hash)
            {
                using var file = new AtomicFile(path);
                await cluster.CopyPartAsync(part.Hash, follow(file.Stream));
                file.Commit();
                part.Verify(path);
            }
        });
        manifest.Write(draft);
        LearnedParts.Sweep(draft, manifest);
        if (!sameParts)
        {
            if (Directory.Exists(target))
            {
                Directory.Delete(target);
            }

            Directory.Move(draft, target);
        }
    }

    /// <summary><paramref name="move"/> passes its file through the function that it is given, so that progress can follow the file's position.</summary>
    private static async Task ForEachPartAsync(
        ModelManifest manifest,
        string stage,
        WorkContext work,
        Func<ModelPart, Func<Stream, Stream>, Task> move
    )
    {
        long total = manifest.Parts.Sum(part => part.Bytes);
        long done = 0;
        void Report(long bytes) => work.Progress(new WorkProgress(stage, bytes >> 20, total >> 20, "MiB"));

        // The largest goes first, so that the first estimate of the time left is a fair one.
        Report(0);
        foreach (ModelPart part in manifest.Parts.OrderByDescending(part => part.Bytes))
        {
            work.Cancellation.ThrowIfCancellationRequested();
            Stream? file = null;
            Task moving = move(part, opened => file = opened);
            while (await Task.WhenAny(moving, Task.Delay(200)) != moving)
            {
                Report(done + PositionOf(file, part));
            }

            await moving;
            Report(done += part.Bytes);
        }
    }

    private static long PositionOf(Stream? file, ModelPart part)
    {
        try
        {
            return file?.Position ?? 0;
        }
        catch (ObjectDisposedException)
        {
            return part.Bytes;
        }
    }
}
