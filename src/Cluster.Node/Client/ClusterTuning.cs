using Cluster.Engine.Models;
using Cluster.Engine.Training.Tuning;
using Cluster.Engine.Work;
using Cluster.Node.Api;
using Cluster.Node.Storage;

namespace Cluster.Node.Client;

/// <summary>
/// Runs <c>mtc tune</c> on a cluster. It tunes a pushed model, whose name then stands for the tuned version. A local
/// model folder is pushed first, and gets the tuned weights too.
/// </summary>
internal static class ClusterTuning
{
    private const int VersionDigitsInName = 12;

    /// <summary>Returns the tuned system's settings. <paramref name="model"/> is a pushed name or a folder.</summary>
    public static async Task<SystemSettings> RunAsync(
        ClusterTarget target,
        string model,
        TuningSpec spec,
        WorkContext work
    )
    {
        SystemSettings? tuned = null;
        await ClusterClient.UseAsync(target, work, async cluster =>
            tuned = await TuneAsync(cluster, model, spec, work)
        );
        return tuned!;
    }

    private static async Task<SystemSettings> TuneAsync(
        IClusterApi cluster,
        string model,
        TuningSpec spec,
        WorkContext work
    )
    {
        bool isFolder = File.Exists(Path.Combine(model, ModelManifest.FileName)) || !Entities.IsModelName(model);
        string name = isFolder ? await PushAsync(cluster, model, work) : model;
        ModelManifest before = ModelManifest.Parse(await cluster.GetManifestAsync(name), name);
        ModelManifest after = await RunJobAsync(cluster, name, spec, work);

        // If the user named no system, the default was tuned. That is the one with the best dev score, which this very
        // tuning can change, so it is looked up in the version from before.
        string system = before.System(spec.System).Name;
        SystemSettings tuned = after.System(system);
        if (isFolder)
        {
            LocalTuning.Save(model, before, tuned, work);
        }

        return tuned;
    }

    /// <summary>Starts or resumes the job, follows it to its end, and returns the manifest that it made.</summary>
    private static async Task<ModelManifest> RunJobAsync(
        IClusterApi cluster,
        string name,
        TuningSpec spec,
        WorkContext work
    )
    {
        JobInfo job = await cluster.StartTuningAsync(name, spec.ToBytes());
        work.Note($"This is job {job.Id}, which tunes the cluster's model '{name}'.");
        if (job.TasksDone > 0)
        {
            work.Note($"Resuming: reusing {job.TasksDone} tasks that an earlier run finished.");
        }

        var watcher = new JobWatcher(cluster, work);
        await watcher.FollowAsync(job, state => JobWatcher.ShowProgressAndPauseAsync(state, work), work.Cancellation);
        using var result = new MemoryStream();
        await cluster.CopyResultAsync(job.Id, result);
        return ModelManifest.Parse(result.ToArray(), name);
    }

    /// <summary>
    /// Pushes a folder and returns the name that it got: its own, unless that would replace another model.
    /// </summary>
    private static async Task<string> PushAsync(IClusterApi cluster, string folder, WorkContext work)
    {
        string version = ModelManifest.Read(folder).Version;
        string name = ModelTransfer.NameOf(folder);
        if (!Entities.IsModelName(name) || await NamesOtherModelAsync(cluster, name, version))
        {
            name = $"tuning-{version[..VersionDigitsInName]}";
        }

        await ModelTransfer.PushAsync(cluster, folder, name, work);
        return name;
    }

    private static async Task<bool> NamesOtherModelAsync(IClusterApi cluster, string name, string version)
    {
        if (await ModelTransfer.FindAsync(cluster, name) is not { } pushed)
        {
            return false;
        }

        // A name that this folder was pushed to still counts as the folder's if the cluster has only tuned it since.
        // If it has learned corrections there, a push would drop them.
        bool isSameVersion = pushed.Version == version;
        bool isOnlyTunedSince = pushed.PushedVersion == version && !pushed.Taught;
        return !isSameVersion && !isOnlyTunedSince;
    }
}
