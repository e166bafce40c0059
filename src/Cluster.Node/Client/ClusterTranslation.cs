using Cluster.Engine;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;
using Cluster.Node.Api;
using Cluster.Node.Jobs;
using Cluster.Node.Storage;

namespace Cluster.Node.Client;

/// <summary><c>mtc translate</c> as a job: durable with an output file, and a stream without.</summary>
internal static class ClusterTranslation
{
    /// <param name="target">Null for a cluster of one node in this process.</param>
    /// <param name="model">A folder, or with a URL a pushed name.</param>
    /// <param name="input">Read to its end.</param>
    /// <param name="outputPath">Null for standard output, which needs a URL.</param>
    /// <param name="settings">How to translate.</param>
    /// <param name="work">The threads of an embedded cluster, and where to report.</param>
    public static async Task RunAsync(
        ClusterTarget? target,
        string model,
        LineReader input,
        string? outputPath,
        TranslationSettings settings,
        WorkContext work
    )
    {
        using var batches = new InputBatches(input);
        if (target is null)
        {
            await RefusedException.ForUserAsync(() => RunEmbeddedAsync(model, batches, outputPath!, settings, work));
            return;
        }

        await ClusterClient.UseAsync(target, work, async cluster =>
        {
            if (!Entities.IsModelName(model) && Directory.Exists(model))
            {
                throw new MtcException(
                    $"With --cluster, --model is a pushed name and not a folder. Push {model} with `mtc model push`, or see `mtc model list`."
                );
            }

            if (outputPath is null)
            {
                await StreamAsync(cluster, model, batches, settings, work);
                return;
            }

            // Asked first, so that a wrong name or URL is reported before a long input is read.
            await cluster.GetManifestAsync(model);
            using var output = new AtomicFile(outputPath);
            string key = batches.Spool(FolderOf(outputPath), work.Cancellation);
            await WriteAsync(cluster, new NewTranslation(model, key, settings), batches, output, work, embedded: false);
        });
    }

    private static string FolderOf(string path) => Path.GetDirectoryName(Path.GetFullPath(path))!;

    private static async Task RunEmbeddedAsync(
        string folder,
        InputBatches batches,
        string outputPath,
        TranslationSettings settings,
        WorkContext work
    )
    {
        ModelManifest manifest = ModelManifest.Read(folder);
        settings.Check(manifest);

        // Its lock also keeps a second run for the same output away from this one's state.
        using var output = new AtomicFile(outputPath);
        string key = batches.Spool(FolderOf(outputPath), work.Cancellation);
        string job = Gateway.JobId(TranslationKind.Name, manifest.Version, TranslationKind.ToRequest(settings), key);
        string state = Path.Combine(FolderOf(outputPath), $".{Path.GetFileName(outputPath)}.job");
        await EmbeddedCluster.RunAsync(state, job, folder, manifest, work, cluster =>
            WriteAsync(
                cluster,
                new NewTranslation(EmbeddedCluster.ModelName, key, settings),
                batches,
                output,
                work,
                embedded: true
            )
        );
    }

    private static async Task WriteAsync(
        IClusterApi cluster,
        NewTranslation request,
        InputBatches batches,
        AtomicFile output,
        WorkContext work,
        bool embedded
    )
    {
        JobInfo job = await cluster.StartTranslationAsync(request);
        if (!embedded)
        {
            work.Note($"This is job {job.Id}.");
        }

        if (job.Progress.Done > 0)
        {
            work.Note($"Resuming: reusing {job.Progress.Done} of {batches.Lines} lines that an earlier run finished.");
        }

        await new TranslationJob(cluster, job, work, embedded).RunAsync(batches.Spooled, output.Stream, batches.Lines);
        output.Commit();
    }

    private static async Task StreamAsync(
        IClusterApi cluster,
        string model,
        InputBatches batches,
        TranslationSettings settings,
        WorkContext work
    )
    {
        // The key makes a repeated request find the same job.
        JobInfo job = await cluster.StartTranslationAsync(
            new NewTranslation(model, Guid.NewGuid().ToString(), settings)
        );
        await using Stream output = Console.OpenStandardOutput();
        Task run = new TranslationJob(cluster, job, work).RunAsync(batches.AsTheyArrive, output, lines: null);
        await run.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // No later run can find this job. If the cluster is gone, it cancels the job by itself later.
        await Task.WhenAny(cluster.RemoveJobAsync(job.Id), Task.Delay(TimeSpan.FromSeconds(5)));
        await run;
    }
}
