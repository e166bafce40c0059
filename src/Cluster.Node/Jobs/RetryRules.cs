using Cluster.Messages;
using Cluster.Node.Storage;

namespace Cluster.Node.Jobs;

/// <summary>
/// Decides what becomes of a task that threw or whose worker was lost. At first it simply runs again. A range of lines
/// that fails again is split, and so is each piece that fails, until the line to blame stands alone. If that line keeps
/// failing it is copied through untranslated, so one bad line never costs a job. A planned task cannot be split or
/// skipped, so it fails its job if it keeps throwing.
/// </summary>
internal static class RetryRules
{
    /// <summary>One failure is usually a lost worker. From this many on, the task itself is suspected.</summary>
    public const int SuspectAfter = 2;

    /// <summary>After this many failures a single line is copied through, and a planned task fails its job.</summary>
    public const int GiveUpAfter = 4;

    private const int PiecesPerSplit = 8;

    /// <summary>Whether the task is a range of input lines, and not a task of a plan.</summary>
    public static bool HasLines(this JobTask task) => task.Input.Length > 0;

    public static bool IsSuspect(this JobTask task) => task.Failures >= SuspectAfter;

    /// <summary>Whether the task is a line that has been given up, and is to be copied through.</summary>
    public static bool MustCopy(this JobTask task) => task.HasLines() && task.Failures >= GiveUpAfter;

    /// <summary>A task threw <paramref name="error"/>, at a time in Unix seconds.</summary>
    public static Decision Fail(this JobState job, TaskId id, string error, long now)
    {
        if (job.Find(id) is not { } task)
        {
            return Decision.Nothing;
        }

        bool failedEvenToCopy = task.MustCopy();
        bool wasLastPlannedAttempt = !task.HasLines() && task.Failures + 1 >= GiveUpAfter;
        if (failedEvenToCopy || wasLastPlannedAttempt)
        {
            return job.End(JobPhase.Failed, now, $"Task {id.First} of stage {id.Stage} keeps failing: {error}");
        }

        return CountFailure(task);
    }

    /// <summary>
    /// A task's lease ran out. The task may have crashed its worker, but lost workers alone must never fail a job. So
    /// the loss counts only while splitting or copying can still get round the task.
    /// </summary>
    public static Decision LoseLease(this JobState job, TaskId id)
    {
        if (job.Find(id) is { } task && task.HasLines() && !task.MustCopy())
        {
            return CountFailure(task);
        }

        return Decision.Nothing;
    }

    /// <summary>The tasks that replace one that failed: itself with one more failure, or its pieces.</summary>
    public static IEnumerable<JobTask> Replacements(JobTask task, TaskFailed failure)
    {
        bool isSplit = failure.SplitLines > 0;
        int linesPerPiece = isSplit ? failure.SplitLines : task.Id.Count;

        // Pieces are suspects, so one more failure splits them again. They inherit no more than that, because most
        // of them are innocent and must not be given up.
        int failures = isSplit ? Math.Min(task.Failures + 1, SuspectAfter) : task.Failures + 1;
        for (int offset = 0; offset < task.Id.Count; offset += linesPerPiece)
        {
            var id = new TaskId
            {
                Stage = task.Id.Stage,
                First = task.Id.First + offset,
                Count = Math.Min(linesPerPiece, task.Id.Count - offset),
            };
            yield return new JobTask(task)
            {
                Id = id,
                Holder = "",
                Failures = failures,
            };
        }
    }

    private static Decision CountFailure(JobTask task)
    {
        var failed = new TaskFailed { Task = task.Id };
        if (task.Id.Count > 1 && task.Failures + 1 >= SuspectAfter)
        {
            failed.SplitLines = (task.Id.Count + PiecesPerSplit - 1) / PiecesPerSplit;
        }

        return Decision.Accept(failed);
    }
}
