using Cluster.Engine.Models;
using Cluster.Engine.Training.Tuning;
using Cluster.Engine.Work;
using Cluster.Node.Api;
using Cluster.Node.Storage;

namespace Cluster.Node.Client;

/// <summary><c>mtc tune</c> on a cluster.</summary>
internal static class ClusterTuning
{
    /// <summary>
    /// Tunes a pushed model, whose name then stands for the tuned version. A local model folder is pushed first, and
    /// gets the tuned weights too.
    /// </summary>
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
        JobInfo job = await cluster.StartTuningAsync(name, spec.ToBytes());
        work.Note($"This is job {job.Id}, which tunes the cluster's model '{name}'.");
        if (job.TasksDone > 0)
        {
            work.Note($"Resuming: reusing {job.TasksDone} tasks that an earlier run finished.");
        }

        await new JobWatcher(cluster, work).FollowAsync(
            job,
            state => JobWatcher.ShowProgress(state, work),
            work.Cancellation
        );
        using var result = new MemoryStream();
        await cluster.CopyResultAsync(job.Id, result);
        ModelManifest after = ModelManifest.Parse(result.ToArray(), name);
        SystemSettings tuned = after.System(before.System(spec.System).Name);
        if (isFolder)
        {
            LocalTuning.Save(model, before, tuned, work);
        }

        return tuned;
    }

    /// <summary>Uses the folder's name, unless that would replace a different model.</summary>
    private static async Task<string> PushAsync(IClusterApi cluster, string folder, WorkContext work)
    {
        string version = ModelManifest.Read(folder).Version;
        string name = ModelTransfer.NameOf(folder);
        if (
            !Entities.IsModelName(name)
            || (
                await ModelTransfer.FindAsync(cluster, name) is { } other
                && other.Version != version
                && (other.PushedVersion != version || other.Taught)
            )
        )
        {
            name = $"tuning-{version[..12]}";
        }

        await ModelTransfer.PushAsync(cluster, folder, name, work);
        return name;
    }
}
