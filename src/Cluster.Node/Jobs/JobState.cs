using System.Collections.Immutable;
using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>
/// What a job's events add up to. Its tasks come from batches of input lines, or from the stages of a plan, which
/// count from 1. Leases are not part of it: after a recovery, a pending task is free unless it names a holder.
/// </summary>
internal sealed record JobState(string Id)
{
    public JobDefinition Definition { get; private init; } = new();

    public JobPhase Phase { get; private init; }

    public string Error { get; private init; } = "";

    public long Created { get; private init; }

    /// <summary>When a job that is not running was last of use, in Unix seconds.</summary>
    public long IdleSince { get; private init; }

    public long InputLines { get; private init; }

    public bool InputClosed { get; private init; }

    public int Stage { get; private init; }

    /// <summary>The tasks of the current stage that have no result, by <see cref="TaskId.First"/>.</summary>
    public ImmutableSortedDictionary<long, JobTask> Pending { get; private init; } =
        ImmutableSortedDictionary<long, JobTask>.Empty;

    public bool Running => Phase == JobPhase.Running;

    /// <summary>Every task so far has its result, so the job moves to its next stage or ends.</summary>
    public bool Drained => Running && InputClosed && Pending.IsEmpty;

    private StageProgress? Progress { get; init; }

    private long PendingLines { get; init; }

    private long TasksDone { get; init; }

    private long CopiedCount { get; init; }

    private ImmutableSortedSet<long> CopiedLines { get; init; } = [];

    public static JobState FromSnapshot(string id, JobSnapshot snapshot) =>
        new JobState(id)
        {
            Definition = snapshot.Definition,
            Phase = snapshot.Phase,
            Error = snapshot.Error,
            Created = snapshot.CreatedUnixSeconds,
            IdleSince = snapshot.IdleUnixSeconds,
            InputLines = snapshot.InputLines,
            InputClosed = snapshot.InputClosed,
            Stage = snapshot.Stage,
            Progress = snapshot.Progress,
            TasksDone = snapshot.TasksDone,
            CopiedCount = snapshot.CopiedCount,
            CopiedLines = [.. snapshot.CopiedLines],
        }.With(snapshot.Pending);

    public JobSnapshot ToSnapshot() =>
        new()
        {
            Definition = Definition,
            Phase = Phase,
            Error = Error,
            CreatedUnixSeconds = Created,
            IdleUnixSeconds = IdleSince,
            InputLines = InputLines,
            InputClosed = InputClosed,
            Stage = Stage,
            Progress = Progress,
            Pending = { Pending.Values },
            TasksDone = TasksDone,
            CopiedCount = CopiedCount,
            CopiedLines = { CopiedLines },
        };

    public JobSummary Summarize(long revision) =>
        new()
        {
            Id = Id,
            Revision = revision,
            Kind = Definition.Kind,
            ModelName = Definition.ModelName,
            ModelVersion = Owners.ModelState.VersionOf(Definition.Manifest),
            Phase = Phase,
            Error = Error,
            InputLines = InputLines,
            InputClosed = InputClosed,
            ReadyLines = Definition.Planned || Pending.IsEmpty ? InputLines : Pending.Keys.First(),
            TasksDone = TasksDone,
            QueuedTasks = Running ? Pending.Count : 0,
            Progress = Progress
                ?? (
                    Definition.Planned
                        ? new() { Name = "Planning", Unit = "stages" }
                        : new()
                        {
                            Name = "Translating",
                            Done = InputLines - PendingLines,
                            Total = InputClosed ? InputLines : 0,
                            Unit = "lines",
                        }
                ),
            CopiedCount = CopiedCount,
            CopiedLines = { CopiedLines },
            CreatedUnixSeconds = Created,
            IdleUnixSeconds = IdleSince,
        };

    /// <summary>The task, if it still needs a result. A late message may name one that is done, split or of an earlier stage.</summary>
    public JobTask? Find(TaskId id) =>
        Running && Pending.TryGetValue(id.First, out JobTask? task) && task.Id.Equals(id) ? task : null;

    public JobState Apply(IMessage change) =>
        change switch
        {
            JobCreated e => new JobState(Id)
            {
                Definition = e.Definition,
                Created = e.UnixSeconds,
                Phase = JobPhase.Running,
                InputClosed = e.Definition.Planned,
            },
            InputAppended e => e.Counts.Aggregate(this, (state, count) => state.WithBatch(count)),
            Messages.InputClosed => this with { InputClosed = true },
            StageStarted e => With(
                Enumerable
                    .Range(0, e.Tasks)
                    .Select(index => new JobTask
                    {
                        Id = new()
                        {
                            Stage = e.Stage,
                            First = index,
                            Count = 1,
                        },
                    })
            ) with
            {
                Stage = e.Stage,
                Progress = e.Progress,
            },
            TasksCompleted e => e.Tasks.Aggregate(this, (state, task) => state.Without(task)) with
            {
                TasksDone = TasksDone + e.Tasks.Count,
                CopiedCount = CopiedCount + e.CopiedLines.Count,
                CopiedLines = CopiedLines.Union(e.CopiedLines.Take(Limits.ListedCopiedLines - CopiedLines.Count)),
            },
            TaskHeld e => this with
            {
                Pending = Pending.SetItem(e.Task.First, new JobTask(Pending[e.Task.First]) { Holder = e.Worker }),
            },
            TaskFailed e => Without(e.Task).With(AfterFailure(Pending[e.Task.First], e.SplitLines)),
            PhaseChanged e => this with { Phase = e.Phase, Error = e.Error, IdleSince = e.UnixSeconds },
            JobReused e => this with { IdleSince = e.UnixSeconds },
            JobRemoved => new JobState(Id),
            _ => throw new InvalidOperationException($"{change.Descriptor.Name} is not an event of a job."),
        };

    private static IEnumerable<JobTask> AfterFailure(JobTask task, int splitLines)
    {
        int size = splitLines > 0 ? splitLines : task.Id.Count;
        for (int offset = 0; offset < task.Id.Count; offset += size)
        {
            yield return new JobTask(task)
            {
                Id = new()
                {
                    Stage = task.Id.Stage,
                    First = task.Id.First + offset,
                    Count = Math.Min(size, task.Id.Count - offset),
                },
                Holder = "",
                Failures = splitLines > 0 ? Math.Min(task.Failures + 1, JobRules.SuspectAfter) : task.Failures + 1,
            };
        }
    }

    private JobState WithBatch(int count) =>
        With([
            new JobTask
            {
                Id = new() { First = InputLines, Count = count },
                Input = JobData.InputName(InputLines, count),
                InputFirst = InputLines,
            },
        ]) with
        {
            InputLines = InputLines + count,
        };

    private JobState With(IEnumerable<JobTask> tasks) =>
        tasks.Aggregate(this, (state, task) =>
            state with
            {
                Pending = state.Pending.Add(task.Id.First, task),
                PendingLines = state.PendingLines + task.Id.Count,
            }
        );

    private JobState Without(TaskId task) =>
        this with
        {
            Pending = Pending.Remove(task.First),
            PendingLines = PendingLines - task.Count,
        };
}
