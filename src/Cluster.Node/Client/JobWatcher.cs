using Cluster.Engine;
using Cluster.Engine.Work;
using Cluster.Node.Api;

namespace Cluster.Node.Client;

/// <summary>
/// Follows a job to its end by long polling, and tells the user if it is held up. The cluster answers each request as
/// soon as the job has changed, or after two seconds.
/// </summary>
/// <param name="cluster">Where the job runs.</param>
/// <param name="work">Where to report.</param>
/// <param name="embedded">No operator will mend the cluster, so whatever holds the job up ends the command.</param>
internal sealed class JobWatcher(IClusterApi cluster, WorkContext work, bool embedded = false)
{
    /// <summary>After this many answers with tasks waiting and no change, it checks that there is a worker.</summary>
    private const int StalledPollsBeforeCheck = 3;

    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>Shows a job's progress and then pauses, because asking after every task would slow the job.</summary>
    public static Task ShowProgressAndPauseAsync(JobInfo job, WorkContext work)
    {
        ProgressInfo progress = job.Progress;
        work.Progress(new WorkProgress(progress.Stage, progress.Done, progress.Total, progress.Unit));
        TimeSpan pause = job.Status == JobInfo.Running ? ProgressInterval : TimeSpan.Zero;
        return Task.Delay(pause, work.Cancellation);
    }

    /// <summary>
    /// Calls <paramref name="changed"/> with each state of the job. Returns the last if the job finished, and throws if
    /// it failed or was cancelled.
    /// </summary>
    public async Task<JobInfo> FollowAsync(JobInfo job, Func<JobInfo, Task> changed, CancellationToken cancellation)
    {
        int stalledPolls = 0;
        await changed(job);
        while (job.Status == JobInfo.Running)
        {
            JobInfo next = await cluster.GetJobAsync(job.Id, job.Revision).WaitAsync(cancellation);
            if (next is { Status: JobInfo.Running, Error: { } trouble } && trouble != job.Error)
            {
                ReportTrouble(trouble);
            }

            bool isStalled = next.Revision == job.Revision && next.QueuedTasks > 0;
            stalledPolls = isStalled ? stalledPolls + 1 : 0;
            if (stalledPolls == StalledPollsBeforeCheck && !embedded)
            {
                await ReportIfNoWorkerAsync();
            }

            job = next;
            await changed(job);
        }

        if (job.Status != JobInfo.Finished)
        {
            throw new MtcException(DescribeEnd(job));
        }

        return job;
    }

    private void ReportTrouble(string trouble)
    {
        if (embedded)
        {
            throw new MtcException(trouble);
        }

        work.Note($"The job is waiting. {trouble}");
    }

    private async Task ReportIfNoWorkerAsync()
    {
        ClusterInfo status = await cluster.GetStatusAsync();
        if (status.Members.All(member => member.Threads == 0))
        {
            work.Note("The job is waiting for a worker. Add one with `mtc node --role worker --join HOST:PORT`.");
        }
    }

    private string DescribeEnd(JobInfo job)
    {
        string subject = embedded ? "The job" : $"Job {job.Id}";
        string outcome = job.Status == JobInfo.Failed ? "failed" : $"was {job.Status}";
        return $"{subject} {outcome}. {job.Error ?? "Run its command again to continue it."}";
    }
}
