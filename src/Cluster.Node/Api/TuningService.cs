using Cluster.Engine.Models;
using Cluster.Engine.Training.Tuning;
using Cluster.Messages;
using Cluster.Node.Jobs;
using Cluster.Node.Storage;

namespace Cluster.Node.Api;

/// <summary>Starts tuning jobs. When one finishes, the model's name stands for the tuned version.</summary>
internal sealed class TuningService(Entities entities, ModelService models, JobService jobs)
{
    /// <summary>
    /// Starts the job, or finds the one that the same request started. The model's name is part of the job's id,
    /// because the job publishes under that name, and two names may stand for one version.
    /// </summary>
    /// <param name="model">The model's name.</param>
    /// <param name="spec">A serialised <see cref="TuningSpec"/>: the dev set, the optimiser and its settings.</param>
    public async Task<JobInfo> StartAsync(string model, byte[] spec)
    {
        ModelVersion current = await models.GetAsync(model);
        if (await FindJobThatMadeAsync(current, model, spec) is { } earlier)
        {
            return JobInfo.Of(earlier);
        }

        // Looking the system up refuses one that the model lacks.
        ModelManifest manifest = ModelManifest.Parse(current.Manifest.Memory, model);
        _ = manifest.System(TuningSpec.Parse(spec).System);

        var definition = new JobDefinition
        {
            Kind = TuningKind.Name,
            ModelName = model,
            Manifest = current.Manifest,
            Planned = true,
        };
        JobSummary job = await jobs.StartAsync(definition, spec, key: model);
        if (job.Phase == JobPhase.Finished)
        {
            // The untuned version was pushed again after the job ended, so its weights are published once more.
            byte[] tunedManifest = await jobs.DataOf(job.Id).ReadAsync(JobData.OutcomeName);
            await JobPlanner.PublishAsync(entities, job.Id, definition, tunedManifest);
        }

        return JobInfo.Of(job);
    }

    /// <summary>
    /// Finds the job that made the current weights, if this very request started it. Its client may have been killed
    /// just before it heard that the job had finished, and a second job would only repeat its work. A version's origin
    /// names the job that made it, and the base version on which that job ran.
    /// </summary>
    private async Task<JobSummary?> FindJobThatMadeAsync(ModelVersion current, string model, byte[] spec)
    {
        if (current.Origin is not { } origin)
        {
            return null;
        }

        string jobOfThisRequest = JobIds.Of(TuningKind.Name, origin.BaseVersion, spec, key: model);
        return origin.Job == jobOfThisRequest ? await jobs.FindAsync(origin.Job) : null;
    }
}
