using Akka.Actor;
using Cluster.Messages;
using Cluster.Node.Storage;

namespace Cluster.Node.Jobs;

/// <summary>
/// Hands one job's tasks to the workers that ask, takes them back, and tells idle workers when there is work again.
/// Only the job's <see cref="JobCoordinator"/> calls this, and it persists the decisions that are returned.
/// </summary>
/// <remarks>
/// Leases are normally kept only in memory. But a line that crashes the coordinator's own process would take its lease
/// with it, and so never be counted as failing. Therefore a lease to a worker in this process is also stored, when
/// there is reason to fear such a line: after a recovery, and for a task that has failed before.
/// </remarks>
/// <param name="services">For the length of a lease, and the metrics.</param>
/// <param name="time">The clock by which leases expire.</param>
/// <param name="isStoring">
/// Whether a task's result is being written. Such a task keeps its lease, because it must not be split or run again.
/// </param>
internal sealed class TaskLeasing(JobServices services, ITimeProvider time, Func<TaskId, bool> isStoring)
{
    // More than one node holds at once, so these include every task that was running when the last coordinator ended.
    private const int LeasesStoredAfterRecovery = 256;

    private readonly LeaseTable _leases = new(services.Lease);
    private readonly Dictionary<IActorRef, RequestTask> _idleWorkers = [];
    private int _leasesLeftToStore;

    private TimeSpan Now => time.MonotonicClock;

    /// <summary>Restores the stored leases. Each expires like any other, unless its holder still renews it.</summary>
    public void Recover(JobState job)
    {
        _leasesLeftToStore = job.Running ? LeasesStoredAfterRecovery : 0;
        foreach (JobTask task in job.Pending.Values.Where(task => task.Holder.Length > 0))
        {
            Renew(job, new RenewLeases { Worker = task.Holder, Tasks = { task.Id } });
        }
    }

    /// <summary>Leases a task to the worker, or returns null if there is none for it.</summary>
    public JobTask? Grant(JobState job, RequestTask request) => _leases.Grant(job, request, Now);

    /// <summary>What the journal should say about a lease that was just granted. Call it once for each.</summary>
    public Decision DecideWhetherToStore(JobState job, JobTask task, RequestTask request, IActorRef worker)
    {
        bool couldCrashThisProcess = task.HasLines() && worker.Path.Address.HasLocalScope;
        if (!couldCrashThisProcess)
        {
            return job.ClearHolder(task.Id);
        }

        bool recoveredLately = _leasesLeftToStore > 0;
        if (recoveredLately)
        {
            _leasesLeftToStore--;
        }

        return recoveredLately || task.Failures > 0 ? job.SetHolder(task.Id, request.Worker) : job.ClearHolder(task.Id);
    }

    /// <summary>Tells a worker that there is no task for it, and remembers to tell it when there is.</summary>
    public void TurnAway(JobState job, RequestTask request, IActorRef worker)
    {
        _idleWorkers[worker] = request;
        worker.Tell(new NoTask { Job = job.Id });
    }

    public void OfferToIdleWorkers(JobState job)
    {
        foreach ((IActorRef worker, RequestTask request) in _idleWorkers)
        {
            if (_leases.HasTaskFor(job, request))
            {
                worker.Tell(new TasksAvailable { Job = job.Id });
                _idleWorkers.Remove(worker);
            }
        }
    }

    public void Renew(JobState job, RenewLeases renew) => _leases.Renew(job, renew, Now);

    /// <summary>Ends a lease at its holder's word. It returns false for others, so a repeat counts once.</summary>
    /// <param name="task">The task that the worker gives up.</param>
    /// <param name="worker">The worker's id.</param>
    /// <param name="retryReason">For the metrics: why the task will run again, or null if it will not.</param>
    public bool TakeBack(TaskId task, string worker, string? retryReason)
    {
        if (!_leases.IsHeldBy(task, worker) || isStoring(task))
        {
            return false;
        }

        _leases.Release(task);
        if (retryReason is not null)
        {
            services.Metrics.CountRetry(retryReason);
        }

        return true;
    }

    /// <summary>Ends the lease of a task whose result has been stored.</summary>
    public void EndLease(TaskId task) => _leases.Release(task);

    public List<TaskId> ExpiredTasks() => _leases.Expired(Now);

    /// <summary>
    /// If the lease is still expired, frees the task and returns the decision that counts its loss. The two are one
    /// step, because a worker that got the task in between could crash on it without that being counted.
    /// </summary>
    public Decision Expire(JobState job, TaskId task)
    {
        if (!_leases.HasExpired(task, Now) || isStoring(task))
        {
            return Decision.Nothing;
        }

        _leases.Release(task);
        services.Metrics.CountRetry(JobMetrics.Expired);
        return job.LoseLease(task);
    }
}
