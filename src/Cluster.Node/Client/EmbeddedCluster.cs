using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Work;
using Cluster.Node.Api;
using Cluster.Node.Hosting;
using Cluster.Node.Storage;

namespace Cluster.Node.Client;

/// <summary>
/// A cluster of one node in this process, for one job. It listens on any free loopback port and serves no HTTP. The
/// model's files are used where they lie, so its database holds only the job.
/// </summary>
internal static class EmbeddedCluster
{
    /// <summary>The name under which the cluster knows its one model.</summary>
    public const string ModelName = "local";

    /// <param name="stateFolder">
    /// Keeps the job between runs. It is deleted when <paramref name="run"/> succeeds.
    /// </param>
    /// <param name="job">The id of the job that <paramref name="run"/> will start.</param>
    /// <param name="modelFolder">The model's files.</param>
    /// <param name="manifest">The model's manifest.</param>
    /// <param name="work">The threads to decode on.</param>
    /// <param name="run">What to do with the cluster.</param>
    public static async Task RunAsync(
        string stateFolder,
        string job,
        string modelFolder,
        ModelManifest manifest,
        WorkContext work,
        Func<IClusterApi, Task> run
    )
    {
        // The model is checked first, so that a damaged one is refused at once and leaves nothing behind.
        ModelTransfer.VerifyParts(modelFolder, manifest, work);
        DeleteOtherJobs(stateFolder, job);

        Dictionary<string, string> pathsByOwner = manifest
            .Parts.DistinctBy(part => part.Hash)
            .ToDictionary(part => Entities.PartId(part.Hash), part => Path.Combine(modelFolder, part.Name));
        var settings = new NodeSettings(Path.Combine(stateFolder, job), work.Threads)
        {
            IsEmbedded = true,
            LentParts = pathsByOwner,
        };
        using (Database database = await SqliteDatabase.OpenAsync(settings.DataFolder))
        {
            await using ClusterNode node = await ClusterNode.StartAsync(settings, database, work.Cancellation);
            IClusterApi cluster = node.Services!.Gateway;
            await cluster.PublishModelAsync(ModelName, manifest.ToBytes());
            await run(cluster);
        }

        Directory.Delete(stateFolder, recursive: true);
    }

    /// <summary>
    /// Each job has a database of its own, or an interrupted one with other input or settings would wake up and compete
    /// for the threads. This deletes what such jobs left.
    /// </summary>
    private static void DeleteOtherJobs(string stateFolder, string job)
    {
        if (!Directory.Exists(stateFolder))
        {
            return;
        }

        foreach (string folder in Directory.GetDirectories(stateFolder))
        {
            string name = Path.GetFileName(folder);
            bool isJobId = Checksum.IsValid(name);
            if (isJobId && name != job)
            {
                Directory.Delete(folder, recursive: true);
            }
        }
    }
}
