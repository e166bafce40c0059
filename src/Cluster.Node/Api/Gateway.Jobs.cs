using System.Reflection;
using System.Text;
using System.Text.Unicode;
using Cluster.Engine;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Training.Tuning;
using Cluster.Engine.Translating;
using Cluster.Messages;
using Cluster.Node.Jobs;
using Cluster.Node.Owners;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Api;

internal sealed partial class Gateway
{
    /// <summary>This mtc's version, with its commit if the build knew it.</summary>
    private static string Release { get; } =
        typeof(Gateway).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    /// <summary>A job's id is a hash of everything that decides its result, so the same request finds the work already done.</summary>
    public static string JobId(string kind, string modelVersion, byte[] request, string key, string? release = null) =>
        Checksum.Of(
            Encoding.UTF8.GetBytes($"{release ?? Release}\n{kind}\n{modelVersion}\n{Checksum.Of(request)}\n{key}")
        );

    public async Task<JobInfo> StartTranslationAsync(NewTranslation request)
    {
        TranslationSettings settings = request.Settings ?? new TranslationSettings();
        if (
            settings.Beam is < 1 or > TranslationSettings.MaxBeam
            || settings.Nbest is < 0 or > TranslationSettings.MaxNbest
        )
        {
            throw new MtcException(
                $"The beam must be from 1 to {TranslationSettings.MaxBeam}, and nbest from 0 to {TranslationSettings.MaxNbest}."
            );
        }

        settings = settings with
        {
            Glossary = settings.Glossary is null ? null : GlossaryFile.Check(settings.Glossary),
            Memory = settings
                .Memory?.Select(pair => new TextPair(
                    pair?.Source ?? "",
                    Engine.Documents.Passage.Of(pair?.Target ?? "").Text
                ))
                .ToArray(),
        };
        ModelVersion model = await ModelAsync(request.Model);
        settings.Check(ModelManifest.Parse(model.Manifest.Memory, request.Model));
        var definition = new JobDefinition
        {
            Kind = TranslationKind.Name,
            ModelName = request.Model,
            Manifest = model.Manifest,
            TaskBytes = TranslationKind.TaskBytes(settings),
        };
        return Describe(
            await StartAsync(definition, TranslationKind.ToRequest(settings), request.Key ?? Guid.NewGuid().ToString())
        );
    }

    public async Task<JobInfo> StartTuningAsync(string model, byte[] spec)
    {
        ModelVersion current = await ModelAsync(model);
        if (
            current.Origin is { } origin
            && origin.Job == JobId(TuningKind.Name, origin.BaseVersion, spec, key: model)
            && await FindAsync(origin.Job) is { } earlier
        )
        {
            // This very request made the current weights. Its client may have been killed just before it heard so.
            return Describe(earlier);
        }

        _ = ModelManifest.Parse(current.Manifest.Memory, model).System(TuningSpec.Parse(spec).System);
        var definition = new JobDefinition
        {
            Kind = TuningKind.Name,
            ModelName = model,
            Manifest = current.Manifest,
            Planned = true,
        };
        JobSummary job = await StartAsync(definition, spec, key: model);
        if (job.Phase == JobPhase.Finished)
        {
            // The untuned version was pushed again since the job ended.
            await JobPlanner.PublishAsync(
                entities,
                job.Id,
                definition,
                await Data(job.Id).ReadAsync(JobData.OutcomeName)
            );
        }

        return Describe(job);
    }

    public async Task<JobInfo> AppendInputAsync(string job, long first, byte[] lines)
    {
        if (first < 0 || lines is not [.., (byte)'\n'] || !Utf8.IsValid(lines))
        {
            throw new MtcException(
                "A batch is one or more lines of UTF-8, each ended by a line feed, and its first line counts from 0."
            );
        }

        if (first >= Limits.JobLines)
        {
            throw new RefusedException(
                RefusalKind.TooLarge,
                $"A job takes no more batches once it has {Limits.JobLines} lines. Split the input."
            );
        }

        JobSummary before = await AskAsync(job, new GetJob());
        if (first > before.InputLines)
        {
            throw new RefusedException(
                RefusalKind.Conflict,
                $"Job {job} has {before.InputLines} lines, so its next batch starts there and not at {first}."
            );
        }

        int[] counts =
            first == before.InputLines && !before.InputClosed
                ? await Data(job)
                    .WriteInputAsync(
                        first,
                        lines,
                        (await entities.Job(job).AskAsync<JobDefinition>(new GetDefinition())).TaskBytes
                    )
                : [lines.AsSpan().Count((byte)'\n')];
        return Describe(await AskAsync(job, new AppendInput { First = first, Counts = { counts } }));
    }

    public async Task<JobInfo> CloseInputAsync(string job, long lines) =>
        Describe(await AskAsync(job, new CloseInput { Lines = lines }));

    public async Task<JobInfo[]> ListJobsAsync() => [.. (await CatalogAsync()).Jobs.Select(Describe)];

    public async Task<JobInfo> GetJobAsync(string job, long? after = null) =>
        Describe(await AskAsync(job, after is long revision ? new GetJob { AfterRevision = revision } : new GetJob()));

    public async Task<OutputBlock> GetOutputAsync(string job, long first)
    {
        JobSummary summary = await AskAsync(job, new GetJob());
        return first >= 0 && first < summary.ReadyLines
            ? await ReadOutputAsync(job, first, summary.ReadyLines)
            : throw new RefusedException(
                RefusalKind.Conflict,
                $"Job {job} has output for its first {summary.ReadyLines} lines only."
            );
    }

    public async Task CopyResultAsync(string job, Stream destination)
    {
        JobInfo info = await GetJobAsync(job);
        if (info.Status != JobInfo.Finished)
        {
            throw new RefusedException(
                RefusalKind.Conflict,
                $"Job {job} has no result: its status is '{info.Status}'. See `mtc job status {job}`."
            );
        }

        if (info.Kind != TranslationKind.Name)
        {
            await destination.WriteAsync(await Data(job).ReadAsync(JobData.OutcomeName));
        }

        for (long first = 0; first < info.InputLines; )
        {
            OutputBlock block = await ReadOutputAsync(job, first, info.InputLines);
            await destination.WriteAsync(block.Data);
            first += block.Lines;
        }
    }

    public async Task<JobInfo> CancelJobAsync(string job) =>
        Describe(await ListAsync(await AskAsync(job, new CancelJob())));

    public async Task RemoveJobAsync(string job)
    {
        await ListAsync(await AskAsync(job, new RemoveJob()));
        await Data(job).DeleteAsync();
    }

    private static JobInfo Describe(JobSummary job) =>
        new(
            job.Id,
            job.Kind,
            job.Phase.ToString().ToLowerInvariant(),
            job.Error.Length > 0 ? job.Error : null,
            job.ModelName,
            job.ModelVersion,
            DateTimeOffset.FromUnixTimeSeconds(job.CreatedUnixSeconds),
            job.Revision,
            new ProgressInfo(
                job.Progress.Name,
                job.Progress.Done,
                job.Progress.Total,
                job.Progress.Unit,
                [.. job.Progress.Scores]
            ),
            job.InputLines,
            job.InputClosed,
            job.ReadyLines,
            job.TasksDone,
            job.QueuedTasks,
            job.CopiedCount,
            [.. job.CopiedLines.Select(line => line + 1)]
        );

    private JobData Data(string job) => new(store, job);

    private Task<JobSummary> AskAsync(string job, IMessage command) => entities.Job(job).AskAsync<JobSummary>(command);

    private async Task<JobSummary?> FindAsync(string job)
    {
        try
        {
            return await AskAsync(job, new GetJob());
        }
        catch (RefusedException e) when (e.Kind == RefusalKind.NotFound)
        {
            return null;
        }
    }

    private async Task<JobSummary> StartAsync(JobDefinition definition, byte[] request, string key)
    {
        definition.RequestHash = Checksum.Of(request);
        string job = JobId(definition.Kind, ModelState.VersionOf(definition.Manifest), request, key);
        await AdmitAsync(job);
        await store.Uses.NoteAsync([job, .. Retention.PartsOf(definition.Manifest)]);
        await Data(job).WriteAsync(JobData.RequestName, request);
        return await ListAsync(
            await AskAsync(
                job,
                new CreateJob { Definition = definition, UnixSeconds = DateTimeOffset.UtcNow.ToUnixTimeSeconds() }
            )
        );
    }

    /// <summary>The coordinator reports by itself too, but a job is sure to outlive a crash only once the catalog has it.</summary>
    private async Task<JobSummary> ListAsync(JobSummary job)
    {
        await entities.Catalog.AskAsync<JobReported>(new ReportJob { Summary = job });
        return job;
    }

    private async Task<OutputBlock> ReadOutputAsync(string job, long first, long ready)
    {
        TaskResult result = await Data(job).ReadOutputAsync(first, ready);
        return new OutputBlock(result.Count, result.Data.Memory);
    }
}
