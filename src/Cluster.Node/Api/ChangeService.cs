using System.Diagnostics;
using Cluster.Engine;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Training.Teaching;
using Cluster.Messages;
using Cluster.Node.Jobs;
using Cluster.Node.Owners;

namespace Cluster.Node.Api;

/// <summary>
/// Teaches a pushed model corrections, terms and patterns, and lists what it has learned. A change runs as a short job,
/// in which a worker makes the model's next version. The caller waits for that job, which is then removed.
/// </summary>
internal sealed class ChangeService(ModelService models, PartService parts, JobService jobs)
{
    private static readonly TimeSpan LearningTimeout = TimeSpan.FromMinutes(30);

    public async Task<Change[]> ListAsync(string model)
    {
        ModelManifest manifest = ModelManifest.Parse(await models.GetManifestAsync(model), model);
        ChangeLog log = await parts.ReadChangeLogAsync(manifest);
        return [.. log.Changes];
    }

    public async Task<LearnedInfo> LearnAsync(string model, LearnRequest change)
    {
        byte[] request = LearningKind.ToRequest(change);
        var waited = Stopwatch.StartNew();
        while (true)
        {
            ModelVersion before = await models.GetAsync(model);
            JobSummary job = await StartJobAsync(model, before, request);
            while (job.Phase == JobPhase.Running && waited.Elapsed < LearningTimeout)
            {
                job = await jobs.GetAsync(job.Id, job.Revision);
            }

            if (job.Phase == JobPhase.Finished)
            {
                return await TakeResultAsync(job.Id);
            }

            await jobs.RemoveAsync(job.Id);
            if (job.Phase != JobPhase.Failed)
            {
                throw new MtcException(
                    "The change was not made, because its job was cancelled or found no worker. "
                        + "See `mtc status`, then make it again."
                );
            }

            // A job also fails if another change got in first. This change is then made again on top of that one.
            ModelVersion after = await models.GetAsync(model);
            if (after.Manifest == before.Manifest)
            {
                throw new MtcException(job.Error);
            }
        }
    }

    private Task<JobSummary> StartJobAsync(string model, ModelVersion version, byte[] request)
    {
        var definition = new JobDefinition
        {
            Kind = LearningKind.Name,
            ModelName = model,
            Manifest = version.Manifest,
            Planned = true,
        };
        return jobs.StartAsync(definition, request, key: Guid.NewGuid().ToString());
    }

    /// <summary>Reads the result of a finished job's only task, and removes the job.</summary>
    private async Task<LearnedInfo> TakeResultAsync(string job)
    {
        TaskResult stored = await jobs.DataOf(job).ReadResultAsync(stage: 1, first: 0);
        LearningResult result = LearningResult.Parser.ParseFrom(stored.Data);
        await jobs.RemoveAsync(job);
        return new LearnedInfo(result.Change, ModelState.VersionOf(result.Manifest), [.. result.Report]);
    }
}
