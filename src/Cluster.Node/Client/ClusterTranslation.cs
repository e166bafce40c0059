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

/// <summary>
/// Runs <c>mtc translate</c> as a job. With an output file the job is durable: all the input is read first, and its
/// hash names the job, so the same command resumes it. Without one, lines are answered as they arrive, and the job is
/// removed at the end.
/// </summary>
internal sealed class ClusterTranslation
{
    private static readonly TimeSpan RemovalTimeout = TimeSpan.FromSeconds(5);

    private readonly InputBatches _input;
    private readonly TranslationSettings _settings;
    private readonly WorkContext _work;

    private ClusterTranslation(InputBatches input, TranslationSettings settings, WorkContext work)
    {
        _input = input;
        _settings = settings;
        _work = work;
    }

    /// <param name="target">The cluster, or null for one of a single node in this process.</param>
    /// <param name="model">With a target a pushed name, and otherwise a folder.</param>
    /// <param name="input">Is read to its end.</param>
    /// <param name="outputPath">Null for standard output, which needs a target.</param>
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
        var translation = new ClusterTranslation(batches, settings, work);
        if (target is null)
        {
            await RefusedException.ForUserAsync(() => translation.RunEmbeddedAsync(model, outputPath!));
        }
        else
        {
            await ClusterClient.UseAsync(target, work, cluster =>
                translation.RunRemoteAsync(cluster, model, outputPath)
            );
        }
    }

    private static string FolderOf(string path) => Path.GetDirectoryName(Path.GetFullPath(path))!;

    private async Task RunRemoteAsync(IClusterApi cluster, string model, string? outputPath)
    {
        if (!Entities.IsModelName(model) && Directory.Exists(model))
        {
            throw new MtcException(
                "With --cluster, --model is a pushed name and not a folder. "
                    + $"Push {model} with `mtc model push`, or see `mtc model list`."
            );
        }

        if (outputPath is null)
        {
            await StreamAsync(cluster, model);
            return;
        }

        // The model is asked for first, so that a wrong name or URL is reported before a long input is read.
        await cluster.GetManifestAsync(model);
        using var output = new AtomicFile(outputPath);
        string inputHash = _input.Spool(FolderOf(outputPath), _work.Cancellation);
        await WriteFileAsync(cluster, new NewTranslation(model, inputHash, _settings), output, embedded: false);
    }

    private async Task RunEmbeddedAsync(string modelFolder, string outputPath)
    {
        ModelManifest manifest = ModelManifest.Read(modelFolder);
        _settings.Check(manifest);

        // The file's lock also keeps a second run for the same output away from this one's state.
        using var output = new AtomicFile(outputPath);
        string inputHash = _input.Spool(FolderOf(outputPath), _work.Cancellation);
        string job = JobIds.Of(TranslationKind.Name, manifest.Version, TranslationKind.ToRequest(_settings), inputHash);
        string stateFolder = Path.Combine(FolderOf(outputPath), $".{Path.GetFileName(outputPath)}.job");
        var request = new NewTranslation(EmbeddedCluster.ModelName, inputHash, _settings);
        await EmbeddedCluster.RunAsync(stateFolder, job, modelFolder, manifest, _work, cluster =>
            WriteFileAsync(cluster, request, output, embedded: true)
        );
    }

    private async Task WriteFileAsync(IClusterApi cluster, NewTranslation request, AtomicFile output, bool embedded)
    {
        JobInfo job = await cluster.StartTranslationAsync(request);
        if (!embedded)
        {
            _work.Note($"This is job {job.Id}.");
        }

        if (job.Progress.Done > 0)
        {
            _work.Note($"Resuming: reusing {job.Progress.Done} of {_input.Lines} lines that an earlier run finished.");
        }

        await new TranslationJob(cluster, job, _work, embedded).RunAsync(_input.Spooled, output.Stream, _input.Lines);
        output.Commit();
    }

    private async Task StreamAsync(IClusterApi cluster, string model)
    {
        // The key makes a request that has to be repeated find the same job.
        var request = new NewTranslation(model, Key: Guid.NewGuid().ToString(), _settings);
        JobInfo job = await cluster.StartTranslationAsync(request);
        await using Stream output = Console.OpenStandardOutput();
        try
        {
            await new TranslationJob(cluster, job, _work).RunAsync(_input.AsTheyArrive, output, totalLines: null);
        }
        finally
        {
            // No later run can find this job. If it cannot be removed now, the cluster cancels it by itself later.
            Task removal = cluster.RemoveJobAsync(job.Id).WaitAsync(RemovalTimeout);
            await removal.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
