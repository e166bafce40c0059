using Cluster.Engine;
using Cluster.Engine.Work;
using Cluster.Node.Api;

namespace Cluster.Node.Client;

/// <summary>Follows a job to its end, telling the user what they need to know on the way.</summary>
/// <param name="cluster">Where the job runs.</param>
/// <param name="work">Where to report.</param>
/// <param name="embedded">No operator will mend the cluster, so whatever holds the job up ends the command.</param>
internal sealed class JobWatcher(IClusterApi cluster, WorkContext work, bool embedded = false)
{
    private const int QuietRoundsBeforeCheck = 3;

    /// <summary>Then pauses, because asking after every task would take time from the job.</summary>
    public static Task ShowProgress(JobInfo job, WorkContext work)
    {
        work.Progress(new WorkProgress(job.Progress.Stage, job.Progress.Done, job.Progress.Total, job.Progress.Unit));
        return Task.Delay(job.Status == JobInfo.Running ? 100 : 0, work.Cancellation);
    }

    /// <summary>Calls <paramref name="changed"/> with each state of the job. Returns the last if it finished, and throws otherwise.</summary>
    public async Task<JobInfo> FollowAsync(JobInfo job, Func<JobInfo, Task> changed, CancellationToken cancellation)
    {
        for (int quiet = 0; ; )
        {
            await changed(job);
            if (job.Status != JobInfo.Running)
            {
                return job.Status == JobInfo.Finished
                    ? job
                    : throw new MtcException(
                        $"{(embedded ? "The job" : $"Job {job.Id}")} {(job.Status == "failed" ? "failed" : $"was {job.Status}")}. {job.Error ?? "Run its command again to continue it."}"
                    );
            }

            JobInfo next = await cluster.GetJobAsync(job.Id, job.Revision).WaitAsync(cancellation);
            if (next is { Status: JobInfo.Running, Error: { } trouble } && trouble != job.Error)
            {
                work.Note(embedded ? throw new MtcException(trouble) : $"The job is waiting. {trouble}");
            }

            quiet = next.Revision == job.Revision && next.QueuedTasks > 0 ? quiet + 1 : 0;
            if (
                quiet == QuietRoundsBeforeCheck
                && !embedded
                && (await cluster.GetStatusAsync()).Members.All(member => member.Threads == 0)
            )
            {
                work.Note("The job is waiting for a worker. Add one with `mtc node --role worker --join HOST:PORT`.");
            }

            job = next;
        }
    }
}
