using Cluster.Engine.Training;
using Cluster.Engine.Work.Plans;
using Cluster.Messages;
using Cluster.Node.Owners;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>
/// Drives a job's plan from its stored results, and publishes the model that the plan makes. A new planner replays all
/// the results, which is how a planned job recovers. It runs outside the coordinator's actor, one call at a time.
/// </summary>
internal sealed class JobPlanner(
    string job,
    JobDefinition definition,
    PlannedJobKind kind,
    JobData data,
    Entities entities
)
{
    private RunningPlan? _running;

    public StoredResults Results { get; } = new(data);

    /// <summary>Makes a job's outcome the next version of the model that it started from. Safe to repeat.</summary>
    /// <param name="entities">For the owner of the model's name.</param>
    /// <param name="job">The job's id.</param>
    /// <param name="definition">Says which version of which model the job started from.</param>
    /// <param name="outcome">The bytes of the new model.json.</param>
    /// <param name="taught">See <see cref="PlannedJobKind.TeachesModel"/>.</param>
    public static Task PublishAsync(
        Entities entities,
        string job,
        JobDefinition definition,
        byte[] outcome,
        bool taught = false
    )
    {
        var origin = new TuningOrigin
        {
            Job = job,
            BaseVersion = ModelState.VersionOf(definition.Manifest),
            RequestHash = definition.RequestHash,
        };
        var version = new ModelVersion
        {
            Manifest = ByteString.CopyFrom(outcome),
            Origin = origin,
            Taught = taught,
        };
        return entities.Model(definition.ModelName).AskAsync<ModelVersion>(new PublishModel { Version = version });
    }

    /// <summary>
    /// Returns the stage that the job numbers <paramref name="jobStage"/>. Every stage before it must have all its
    /// results. If the plan ends there, this publishes its outcome and returns null.
    /// </summary>
    public async Task<PlanStage?> ReachAsync(int jobStage)
    {
        _running ??= await StartPlanAsync();
        await _running.Driver.ReplayAsync(stageLimit: jobStage - JobStages.FirstPlanned);
        PlanStage? stage = _running.Driver.NextStage();
        if (stage is null)
        {
            await StoreAndPublishAsync(_running.Plan.Outcome);
        }

        return stage;
    }

    private async Task<RunningPlan> StartPlanAsync()
    {
        byte[] request = await data.ReadAsync(JobData.RequestName);
        IPlan<ModelOutcome> plan = kind.Plan(definition, request);
        return new RunningPlan(plan, new PlanDriver(plan, Results));
    }

    /// <summary>The parts are stored first, so that a name never stands for a version that lacks one.</summary>
    private async Task StoreAndPublishAsync(ModelOutcome outcome)
    {
        byte[] manifest = outcome.Manifest.ToBytes();
        await Task.WhenAll(outcome.NewParts.Select(part => data.WritePartAsync(entities, part)));
        await data.WriteAsync(JobData.OutcomeName, manifest);
        await PublishAsync(entities, job, definition, manifest, kind.TeachesModel);
    }

    private sealed record RunningPlan(IPlan<ModelOutcome> Plan, PlanDriver Driver);
}
