using Akka.Actor;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Plans;
using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>
/// Holds the current stage of a planned job, and has a <see cref="JobPlanner"/> find the next one when it is due.
/// Planning reads the database and may compute for long, so it runs on the thread pool. Only the job's
/// <see cref="JobCoordinator"/> calls this, and it gets a <see cref="PlanningEnded"/> for each attempt.
/// </summary>
internal sealed class StagePlanning(JobServices services, JobData data, IActorRef coordinator)
{
    private JobPlanner? _planner;
    private PlanStage? _stage;
    private bool _isPlanning;

    /// <summary>How many gathered values a task of the current stage needs.</summary>
    public int GatheredCount => _stage?.Gathered.Count ?? 0;

    /// <summary>
    /// Whether workers can be given tasks. After a recovery a planned job knows its pending tasks at once, but their
    /// input only when the plan has been replayed.
    /// </summary>
    public bool IsStageReady(JobState job)
    {
        bool hasStageInput = _stage is not null && JobStages.NumberOf(_stage) == job.Stage;
        return job.Running && (!job.Definition.Planned || hasStageInput);
    }

    /// <summary>Starts to plan the next stage if this one is done, or this one again after a recovery.</summary>
    public void StartIfDue(JobState job)
    {
        bool isDue = job.Running && (job.AllTasksDone || !IsStageReady(job));
        if (!isDue || _isPlanning)
        {
            return;
        }

        // A job of a kind that this release does not know waits until it moves to a node that does.
        if (services.Kinds.GetValueOrDefault(job.Definition.Kind) is not PlannedJobKind kind)
        {
            return;
        }

        _isPlanning = true;
        _planner ??= new JobPlanner(job.Id, job.Definition, kind, data, services.Entities);
        JobPlanner planner = _planner;
        int wantedStage = job.AllTasksDone ? job.Stage + 1 : job.Stage;
        Task<PlanStage?> planning = Task.Run(() => planner.ReachAsync(wantedStage));
        planning.PipeTo(
            coordinator,
            success: stage => new PlanningEnded(planner, stage, Failure: null),
            failure: e => new PlanningEnded(planner, Stage: null, e)
        );
    }

    /// <summary>Takes over what was planned. False if the job ended or was removed meanwhile.</summary>
    public bool TryAccept(PlanningEnded planned)
    {
        _isPlanning = false;
        if (planned.Planner != _planner)
        {
            return false;
        }

        if (planned.Failure is null)
        {
            _stage = planned.Stage;
        }

        return true;
    }

    /// <summary>Saves the planner from reading back a result that was just stored.</summary>
    public void KeepAtHand(TaskOutput output) => _planner?.Results.KeepAtHand(output);

    /// <summary>Drops the plan of a job whose phase changed. If the job runs again, the plan is replayed.</summary>
    public void Forget()
    {
        _planner = null;
        _stage = null;
    }

    /// <summary>A chunk of the current stage's shared or gathered input, or a refusal.</summary>
    public IMessage ReadStageInput(ReadChunk read)
    {
        if (FindStageInput(read.Name) is { } value && read.Position < Chunks.Count(value.Length))
        {
            return Chunks.Cut(value, read.Position);
        }

        return new Refusal
        {
            Kind = RefusalKind.Conflict,
            Message = "The job has moved on from that stage, or is still recovering it.",
        };
    }

    private static StageStarted StartOf(PlanStage stage)
    {
        WorkProgress progress = stage.Progress;
        return new StageStarted
        {
            Stage = JobStages.NumberOf(stage),
            Tasks = stage.TaskCount,
            Progress = new StageProgress
            {
                Name = progress.Stage,
                Done = progress.Done,
                Total = progress.Total,
                Unit = progress.Unit,
                Scores = { progress.Scores ?? [] },
            },
        };
    }

    private byte[]? FindStageInput(string name)
    {
        if (_stage is null)
        {
            return null;
        }

        if (name == JobData.SharedName(JobStages.NumberOf(_stage)))
        {
            return _stage.Shared;
        }

        return _stage.Gathered.Where((_, index) => name == JobData.GatheredName(index)).FirstOrDefault();
    }

    /// <summary>Tells the coordinator how an attempt to plan went.</summary>
    /// <param name="Planner">Who planned, by which an answer that is no longer wanted is known.</param>
    /// <param name="Stage">The stage to run, or null if the plan has finished or failed.</param>
    /// <param name="Failure">Null if the attempt succeeded.</param>
    internal sealed record PlanningEnded(JobPlanner Planner, PlanStage? Stage, Exception? Failure)
    {
        /// <summary>What it means for the job, given that a failure is not worth another attempt.</summary>
        public Decision Decide(JobState job, long now)
        {
            if (Failure is not null)
            {
                return job.End(JobPhase.Failed, now, Failure.Message);
            }

            if (Stage is null)
            {
                return job.End(JobPhase.Finished, now);
            }

            // A stage that was rebuilt after a recovery is in the journal already.
            return JobStages.NumberOf(Stage) > job.Stage ? Decision.Accept(StartOf(Stage)) : Decision.Nothing;
        }
    }
}
