using Cluster.Messages;
using Cluster.Node.Storage;

namespace Cluster.Node.Jobs;

/// <summary>
/// Decides what each command does to a job. The rules are pure functions of the job's state, and a command that is
/// repeated makes no second event. <see cref="RetryRules"/> has the rules for tasks that fail.
/// </summary>
internal static class JobRules
{
    /// <summary>Refuses if the job was never created or has been removed.</summary>
    public static Decision MustExist(this JobState job) =>
        job.Phase == JobPhase.Absent
            ? Decision.Refuse(RefusalKind.NotFound, $"There is no job '{job.Id}'. See `mtc job list`.")
            : Decision.Nothing;

    /// <summary>Asking again resumes a job that failed or was cancelled, and keeps a finished one longer.</summary>
    public static Decision Decide(this JobState job, CreateJob create)
    {
        switch (job.Phase)
        {
            case JobPhase.Absent:
                var created = new JobCreated { Definition = create.Definition, UnixSeconds = create.UnixSeconds };
                return Decision.Accept(created);
            case JobPhase.Failed or JobPhase.Cancelled:
                return Decision.Accept(new PhaseChanged { Phase = JobPhase.Running });
            case JobPhase.Finished when create.UnixSeconds > job.IdleSince:
                return Decision.Accept(new JobReused { UnixSeconds = create.UnixSeconds });
            default:
                return Decision.Nothing;
        }
    }

    public static Decision Decide(this JobState job, AppendInput append)
    {
        if (job.Phase == JobPhase.Absent)
        {
            return job.MustExist();
        }

        bool hasTheseLines = append.First + append.Counts.Sum() <= job.InputLines;
        if (hasTheseLines)
        {
            return Decision.Nothing;
        }

        if (job.InputClosed)
        {
            return Decision.Refuse(RefusalKind.Conflict, $"Job {job.Id} takes no more input.");
        }

        if (append.First != job.InputLines)
        {
            return Decision.Refuse(
                RefusalKind.Conflict,
                $"Job {job.Id} has {job.InputLines} lines, so its next batch starts there and not at {append.First}."
            );
        }

        return Decision.Accept(new InputAppended { Counts = { append.Counts } });
    }

    public static Decision Decide(this JobState job, CloseInput close)
    {
        if (job.Phase == JobPhase.Absent)
        {
            return job.MustExist();
        }

        if (close.Lines != job.InputLines)
        {
            return Decision.Refuse(
                RefusalKind.Conflict,
                $"Job {job.Id} has {job.InputLines} lines, not {close.Lines}."
            );
        }

        return job.InputClosed ? Decision.Nothing : Decision.Accept(new InputClosed());
    }

    /// <summary>A user may remove any job. A sweep names a time, and spares a job that was of use since.</summary>
    public static Decision Decide(this JobState job, RemoveJob remove)
    {
        bool isSweep = remove.HasIdleBeforeUnixSeconds;
        bool isStillOfUse = job.Running || job.IdleSince >= remove.IdleBeforeUnixSeconds;
        if (job.Phase == JobPhase.Absent || (isSweep && isStillOfUse))
        {
            return Decision.Nothing;
        }

        return Decision.Accept(new JobRemoved());
    }

    public static Decision Cancel(this JobState job, long now) =>
        job.Running ? job.End(JobPhase.Cancelled, now) : job.MustExist();

    /// <summary>Ends a running job, at a time in Unix seconds. A job that has ended stays as it is.</summary>
    public static Decision End(this JobState job, JobPhase phase, long now, string error = "")
    {
        if (!job.Running)
        {
            return Decision.Nothing;
        }

        var ended = new PhaseChanged
        {
            Phase = phase,
            UnixSeconds = now,
            Error = error.Length > Limits.ErrorLength ? error[..Limits.ErrorLength] + "…" : error,
        };
        return Decision.Accept(ended);
    }

    /// <summary>Records stored results. A task's first recorded result wins, and later ones are ignored.</summary>
    public static Decision Complete(this JobState job, params IEnumerable<TaskOutput> outputs)
    {
        var completed = new TasksCompleted();
        foreach (TaskOutput output in outputs.Where(output => job.Find(output.Task) is not null))
        {
            completed.Tasks.Add(output.Task);
            if (output.Copied)
            {
                completed.CopiedLines.Add(output.Task.First);
            }
        }

        return completed.Tasks.Count > 0 ? Decision.Accept(completed) : Decision.Nothing;
    }

    /// <summary>Stores which worker has a task. <see cref="TaskLeasing"/> says when that is worth an event.</summary>
    public static Decision SetHolder(this JobState job, TaskId id, string worker)
    {
        bool isChange = job.Find(id) is { } task && task.Holder != worker;
        return isChange ? Decision.Accept(new TaskHeld { Task = id, Worker = worker }) : Decision.Nothing;
    }

    /// <summary>Forgets a task's stored holder, if it has one.</summary>
    public static Decision ClearHolder(this JobState job, TaskId id) => job.SetHolder(id, worker: "");
}
