using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Work;
using Cluster.Node.Api;
using Cluster.Node.Hosting;
using Cluster.Node.Storage;

namespace Cluster.Node.Client;

/// <summary>
/// A cluster of one node in this process, for one job. It listens on any free loopback port and serves no HTTP. Its
/// owners lend the model's own files, so its database holds only the job.
/// </summary>
internal static class EmbeddedCluster
{
    public const string ModelName = "local";

    /// <summary>Keeps the job in the folder <paramref name="state"/>, which is deleted when <paramref name="run"/> succeeds.</summary>
    public static async Task RunAsync(
        string state,
        string job,
        string modelFolder,
        ModelManifest manifest,
        WorkContext work,
        Func<IClusterApi, Task> run
    )
    {
        // Checked here, so that a damaged model is refused at once and leaves nothing behind.
        work.For(manifest.Parts.Count, index =>
            manifest.Parts[index].Verify(Path.Combine(modelFolder, manifest.Parts[index].Name))
        );

        // An interrupted job with other input or settings would only wake up and compete for the threads.
        foreach (string other in Directory.Exists(state) ? Directory.GetDirectories(state) : [])
        {
            if (Path.GetFileName(other) != job && Checksum.IsValid(Path.GetFileName(other)))
            {
                Directory.Delete(other, recursive: true);
            }
        }

        var settings = new NodeSettings(Path.Combine(state, job), work.Threads)
        {
            Embedded = true,
            LentParts = manifest
                .Parts.DistinctBy(part => part.Hash)
                .ToDictionary(part => Entities.PartId(part.Hash), part => Path.Combine(modelFolder, part.Name)),
        };
        using (Database database = await SqliteDatabase.OpenAsync(settings.Data))
        {
            await using ClusterNode node = await ClusterNode.StartAsync(settings, database, work.Cancellation);
            await node.Gateway!.PublishModelAsync(ModelName, manifest.ToBytes());
            await run(node.Gateway);
        }

        Directory.Delete(state, recursive: true);
    }
}
