using System.Collections.Immutable;
using Cluster.Messages;
using Cluster.Node.Owners;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>
/// What a job's events add up to. It is immutable, and <see cref="Apply"/> reads no clock, so a replay of the journal
/// rebuilds it exactly. The job's tasks come either from batches of input lines or from the stages of a plan. Leases
/// are not part of it: after a recovery, a pending task is free unless it names a holder.
/// </summary>
internal sealed record JobState(string Id)
{
    public JobDefinition Definition { get; private init; } = new();

    public JobPhase Phase { get; private init; }

    public string Error { get; private init; } = "";

    /// <summary>When the job was created, in Unix seconds.</summary>
    public long Created { get; private init; }

    /// <summary>When a job that is not running was last of use, in Unix seconds.</summary>
    public long IdleSince { get; private init; }

    public long InputLines { get; private init; }

    /// <summary>Whether no more lines will come. A planned job takes none from the start.</summary>
    public bool InputClosed { get; private init; }

    /// <summary>The current stage, as <see cref="JobStages"/> numbers it.</summary>
    public int Stage { get; private init; }

    /// <summary>The tasks of the current stage that have no result, by <see cref="TaskId.First"/>.</summary>
    public ImmutableSortedDictionary<long, JobTask> Pending { get; private init; } =
        ImmutableSortedDictionary<long, JobTask>.Empty;

    public bool Running => Phase == JobPhase.Running;

    /// <summary>Every task so far has its result, so the job moves to its next stage or ends.</summary>
    public bool AllTasksDone => Running && InputClosed && Pending.IsEmpty;

    /// <summary>What a planned job's current stage reported when it began.</summary>
    private StageProgress? Progress { get; init; }

    private long PendingLines { get; init; }

    private long TasksDone { get; init; }

    private long CopiedCount { get; init; }

    /// <summary>Up to <see cref="Limits.ListedCopiedLines"/> of the lines that were copied through.</summary>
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
        }.WithPending(snapshot.Pending);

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
            ModelVersion = ModelState.VersionOf(Definition.Manifest),
            Phase = Phase,
            Error = Error,
            InputLines = InputLines,
            InputClosed = InputClosed,
            ReadyLines = CountReadyLines(),
            TasksDone = TasksDone,
            QueuedTasks = Running ? Pending.Count : 0,
            Progress = DescribeProgress(),
            CopiedCount = CopiedCount,
            CopiedLines = { CopiedLines },
            CreatedUnixSeconds = Created,
            IdleUnixSeconds = IdleSince,
        };

    /// <summary>
    /// The task, if it still needs a result. A late message may name one that is done, has been split, or belongs to an
    /// earlier stage.
    /// </summary>
    public JobTask? Find(TaskId id) =>
        Running && Pending.TryGetValue(id.First, out JobTask? task) && task.Id.Equals(id) ? task : null;

    public JobState Apply(IMessage change) =>
        change switch
        {
            JobCreated created => After(created),
            InputAppended appended => After(appended),
            Messages.InputClosed => this with { InputClosed = true },
            StageStarted started => After(started),
            TasksCompleted completed => After(completed),
            TaskHeld held => After(held),
            TaskFailed failed => After(failed),
            PhaseChanged next => this with { Phase = next.Phase, Error = next.Error, IdleSince = next.UnixSeconds },
            JobReused reused => this with { IdleSince = reused.UnixSeconds },
            JobRemoved => new JobState(Id),
            _ => throw new InvalidOperationException($"{change.Descriptor.Name} is not an event of a job."),
        };

    /// <summary>How many lines at the start of the input have their output.</summary>
    private long CountReadyLines() => Definition.Planned || Pending.IsEmpty ? InputLines : Pending.Keys.First();

    private StageProgress DescribeProgress()
    {
        if (Progress is not null)
        {
            return Progress;
        }

        if (Definition.Planned)
        {
            return new StageProgress { Name = "Planning", Unit = "stages" };
        }

        return new StageProgress
        {
            Name = "Translating",
            Done = InputLines - PendingLines,
            Total = InputClosed ? InputLines : 0,
            Unit = "lines",
        };
    }

    private JobState After(JobCreated created) =>
        new(Id)
        {
            Definition = created.Definition,
            Created = created.UnixSeconds,
            Phase = JobPhase.Running,
            InputClosed = created.Definition.Planned,
        };

    /// <summary>Each batch of lines becomes a task.</summary>
    private JobState After(InputAppended appended)
    {
        List<JobTask> tasks = [];
        long nextLine = InputLines;
        foreach (int count in appended.Counts)
        {
            var task = new JobTask
            {
                Id = new TaskId { First = nextLine, Count = count },
                Input = JobData.InputName(nextLine, count),
                InputFirst = nextLine,
            };
            tasks.Add(task);
            nextLine += count;
        }

        return WithPending(tasks) with
        {
            InputLines = nextLine,
        };
    }

    private JobState After(StageStarted started)
    {
        List<JobTask> tasks = [];
        for (int index = 0; index < started.Tasks; index++)
        {
            var id = new TaskId
            {
                Stage = started.Stage,
                First = index,
                Count = 1,
            };
            tasks.Add(new JobTask { Id = id });
        }

        return WithPending(tasks) with
        {
            Stage = started.Stage,
            Progress = started.Progress,
        };
    }

    private JobState After(TasksCompleted completed)
    {
        int roomInList = Limits.ListedCopiedLines - CopiedLines.Count;
        return WithoutPending(completed.Tasks) with
        {
            TasksDone = TasksDone + completed.Tasks.Count,
            CopiedCount = CopiedCount + completed.CopiedLines.Count,
            CopiedLines = CopiedLines.Union(completed.CopiedLines.Take(roomInList)),
        };
    }

    private JobState After(TaskHeld held)
    {
        var task = new JobTask(Pending[held.Task.First]) { Holder = held.Worker };
        return this with { Pending = Pending.SetItem(held.Task.First, task) };
    }

    private JobState After(TaskFailed failed)
    {
        JobTask task = Pending[failed.Task.First];
        return WithoutPending([failed.Task]).WithPending(RetryRules.Replacements(task, failed));
    }

    private JobState WithPending(IEnumerable<JobTask> tasks)
    {
        ImmutableSortedDictionary<long, JobTask> pending = Pending;
        long pendingLines = PendingLines;
        foreach (JobTask task in tasks)
        {
            pending = pending.Add(task.Id.First, task);
            pendingLines += task.Id.Count;
        }

        return this with
        {
            Pending = pending,
            PendingLines = pendingLines,
        };
    }

    private JobState WithoutPending(IReadOnlyList<TaskId> tasks) =>
        this with
        {
            Pending = Pending.RemoveRange(tasks.Select(task => task.First)),
            PendingLines = PendingLines - tasks.Sum(task => (long)task.Count),
        };
}
