using Cluster.Engine.PartFiles;
using Cluster.Messages;
using Cluster.Node.Jobs;
using Cluster.Node.Owners;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Api;

/// <summary>
/// What is the same for every kind of job: starting it, describing it, reading its result, and ending it. Each job has
/// a coordinator, an entity that knows its state, and the catalog lists them all.
/// </summary>
internal sealed class JobService(Entities entities, ChunkStore store)
{
    /// <summary>The job's request, input and results in the database.</summary>
    public JobData DataOf(string job) => new(store, job);

    /// <summary>Sends the job's coordinator a command, and returns the job's state after it.</summary>
    public Task<JobSummary> SendAsync(string job, IMessage command) => entities.Job(job).AskAsync<JobSummary>(command);

    /// <summary>With a revision, the coordinator holds its answer for a moment, until the job is past it.</summary>
    public Task<JobSummary> GetAsync(string job, long? afterRevision = null)
    {
        var get = new GetJob();
        if (afterRevision is long revision)
        {
            get.AfterRevision = revision;
        }

        return SendAsync(job, get);
    }

    /// <summary>Null if there is no such job.</summary>
    public async Task<JobSummary?> FindAsync(string job)
    {
        try
        {
            return await GetAsync(job);
        }
        catch (RefusedException e) when (e.Kind == RefusalKind.NotFound)
        {
            return null;
        }
    }

    public Task<JobDefinition> GetDefinitionAsync(string job) =>
        entities.Job(job).AskAsync<JobDefinition>(new GetDefinition());

    public async Task<JobInfo[]> ListAsync()
    {
        CatalogPage catalog = await GetCatalogAsync();
        return [.. catalog.Jobs.Select(JobInfo.Of)];
    }

    /// <summary>Starts or resumes the job that these arguments name (see <see cref="JobIds"/>).</summary>
    public async Task<JobSummary> StartAsync(JobDefinition definition, byte[] request, string key)
    {
        definition.RequestHash = Checksum.Of(request);
        string job = JobIds.Of(definition.Kind, ModelState.VersionOf(definition.Manifest), request, key);
        await CheckRoomForAsync(job);
        await store.Uses.NoteAsync([job, .. RetentionSweeper.PartHashesOf(definition.Manifest)]);
        await DataOf(job).WriteAsync(JobData.RequestName, request);
        var create = new CreateJob { Definition = definition, UnixSeconds = DateTimeOffset.UtcNow.ToUnixTimeSeconds() };
        return await ChangePhaseAsync(job, create);
    }

    public async Task<OutputBlock> GetOutputAsync(string job, long first)
    {
        JobSummary summary = await GetAsync(job);
        if (first < 0 || first >= summary.ReadyLines)
        {
            throw new RefusedException(
                RefusalKind.Conflict,
                $"Job {job} has output for its first {summary.ReadyLines} lines only."
            );
        }

        return await ReadOutputAsync(job, first, summary.ReadyLines);
    }

    public async Task CopyResultAsync(string job, Stream destination)
    {
        JobInfo info = JobInfo.Of(await GetAsync(job));
        if (info.Status != JobInfo.Finished)
        {
            throw new RefusedException(
                RefusalKind.Conflict,
                $"Job {job} has no result: its status is '{info.Status}'. See `mtc job status {job}`."
            );
        }

        // Other kinds of job have no lines, and their result is the model.json that they made.
        if (info.Kind != TranslationKind.Name)
        {
            await destination.WriteAsync(await DataOf(job).ReadAsync(JobData.OutcomeName));
        }

        long nextLine = 0;
        while (nextLine < info.InputLines)
        {
            OutputBlock block = await ReadOutputAsync(job, nextLine, info.InputLines);
            await destination.WriteAsync(block.Data);
            nextLine += block.Lines;
        }
    }

    public async Task<JobInfo> CancelAsync(string job) => JobInfo.Of(await ChangePhaseAsync(job, new CancelJob()));

    public async Task RemoveAsync(string job)
    {
        await ChangePhaseAsync(job, new RemoveJob());
        await DataOf(job).DeleteAsync();
    }

    private Task<CatalogPage> GetCatalogAsync() => entities.Catalog.AskAsync<CatalogPage>(new GetCatalog());

    /// <summary>
    /// Sends a command that starts or ends a job, and tells the catalog. The coordinator reports by itself too, but a
    /// job is sure to outlive a crash only once the catalog has it.
    /// </summary>
    private async Task<JobSummary> ChangePhaseAsync(string job, IMessage command)
    {
        JobSummary summary = await SendAsync(job, command);
        await entities.Catalog.AskAsync<JobReported>(new ReportJob { Summary = summary });
        return summary;
    }

    /// <summary>
    /// Limits the number of running jobs, because every worker asks each of them for tasks. Jobs that start at the same
    /// moment may pass the limit by a few.
    /// </summary>
    private async Task CheckRoomForAsync(string job)
    {
        CatalogPage catalog = await GetCatalogAsync();
        JobSummary[] running = [.. catalog.Jobs.Where(listed => listed.Phase == JobPhase.Running)];
        bool alreadyRuns = running.Any(listed => listed.Id == job);
        if (running.Length >= Limits.RunningJobs && !alreadyRuns)
        {
            throw new RefusedException(
                RefusalKind.Busy,
                $"The cluster runs {Limits.RunningJobs} jobs at once. Wait for one to end, or cancel one."
            );
        }
    }

    private async Task<OutputBlock> ReadOutputAsync(string job, long first, long readyLines)
    {
        TaskResult result = await DataOf(job).ReadOutputAsync(first, readyLines);
        return new OutputBlock(result.Count, result.Data.Memory);
    }
}
