using Cluster.Messages;
using Cluster.Node.Storage;

namespace Cluster.Node.Jobs;

/// <summary>Decides what each command does to a job. A repeated command makes no second event.</summary>
internal static class JobRules
{
    /// <summary>One failure is usually a lost worker. From this many on, the task itself is suspected and split.</summary>
    public const int SuspectAfter = 2;

    /// <summary>After this many failures a single line is copied through, and a planned task fails its job.</summary>
    public const int GiveUpAfter = 4;

    private const int Pieces = 8;

    public static bool MustCopy(JobTask task) => task.Input.Length > 0 && task.Failures >= GiveUpAfter;

    public static Decision MustExist(this JobState job) =>
        job.Phase == JobPhase.Absent
            ? Decision.Refuse(RefusalKind.NotFound, $"There is no job '{job.Id}'. See `mtc job list`.")
            : Decision.Nothing;

    public static Decision Decide(this JobState job, CreateJob create) =>
        job.Phase switch
        {
            JobPhase.Absent => Decision.Accept(
                new JobCreated { Definition = create.Definition, UnixSeconds = create.UnixSeconds }
            ),
            JobPhase.Failed or JobPhase.Cancelled => Decision.Accept(new PhaseChanged { Phase = JobPhase.Running }),
            JobPhase.Finished when create.UnixSeconds > job.IdleSince => Decision.Accept(
                new JobReused { UnixSeconds = create.UnixSeconds }
            ),
            _ => Decision.Nothing,
        };

    public static Decision Decide(this JobState job, AppendInput append) =>
        job switch
        {
            { Phase: JobPhase.Absent } => job.MustExist(),
            _ when append.First + append.Counts.Sum() <= job.InputLines => Decision.Nothing,
            { InputClosed: true } => Decision.Refuse(RefusalKind.Conflict, $"Job {job.Id} takes no more input."),
            _ when append.First != job.InputLines => Decision.Refuse(
                RefusalKind.Conflict,
                $"Job {job.Id} has {job.InputLines} lines, so its next batch starts there and not at {append.First}."
            ),
            _ => Decision.Accept(new InputAppended { Counts = { append.Counts } }),
        };

    public static Decision Decide(this JobState job, CloseInput close) =>
        job switch
        {
            { Phase: JobPhase.Absent } => job.MustExist(),
            _ when close.Lines != job.InputLines => Decision.Refuse(
                RefusalKind.Conflict,
                $"Job {job.Id} has {job.InputLines} lines, not {close.Lines}."
            ),
            { InputClosed: true } => Decision.Nothing,
            _ => Decision.Accept(new InputClosed()),
        };

    public static Decision Decide(this JobState job, CancelJob _, long now) =>
        job.Running ? job.End(JobPhase.Cancelled, now) : job.MustExist();

    public static Decision Decide(this JobState job, RemoveJob remove) =>
        job.Phase == JobPhase.Absent
        || (remove.HasIdleBeforeUnixSeconds && (job.Running || job.IdleSince >= remove.IdleBeforeUnixSeconds))
            ? Decision.Nothing
            : Decision.Accept(new JobRemoved());

    public static Decision End(this JobState job, JobPhase phase, long now, string error = "") =>
        job.Running
            ? Decision.Accept(
                new PhaseChanged
                {
                    Phase = phase,
                    UnixSeconds = now,
                    Error = error.Length > Limits.ErrorLength ? error[..Limits.ErrorLength] + "…" : error,
                }
            )
            : Decision.Nothing;

    /// <summary>The first result to be persisted wins.</summary>
    public static Decision Complete(this JobState job, params IEnumerable<(TaskId Task, bool Copied)> results) =>
        results.Where(result => job.Find(result.Task) is not null).ToList() is [_, ..] needed
            ? Decision.Accept(
                new TasksCompleted
                {
                    Tasks = { needed.Select(result => result.Task) },
                    CopiedLines = { needed.Where(result => result.Copied).Select(result => result.Task.First) },
                }
            )
            : Decision.Nothing;

    /// <summary>Stores who has a task, or with "" that nobody has.</summary>
    public static Decision Hold(this JobState job, TaskId id, string worker) =>
        job.Find(id) is { } task && task.Holder != worker
            ? Decision.Accept(new TaskHeld { Task = id, Worker = worker })
            : Decision.Nothing;

    /// <summary>A task threw <paramref name="error"/>, or with none its lease ran out.</summary>
    public static Decision Fail(this JobState job, TaskId id, string? error, long now = 0) =>
        job.Find(id) switch
        {
            null => Decision.Nothing,

            // Lost workers alone must never fail a job, so a loss counts only where narrowing can still get round it.
            { } task when error is null && (task.Input.Length == 0 || MustCopy(task)) => Decision.Nothing,
            { } task when MustCopy(task) || (task.Input.Length == 0 && task.Failures + 1 >= GiveUpAfter) => job.End(
                JobPhase.Failed,
                now,
                $"Task {id.First} of stage {id.Stage} keeps failing: {error}"
            ),
            { } task when id.Count > 1 && task.Failures + 1 >= SuspectAfter => Decision.Accept(
                new TaskFailed { Task = id, SplitLines = (id.Count + Pieces - 1) / Pieces }
            ),
            _ => Decision.Accept(new TaskFailed { Task = id }),
        };
}
