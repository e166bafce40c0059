using Cluster.Messages;

namespace Cluster.Node.Jobs;

/// <summary>
/// Which worker holds which task of one job, and until when. A worker keeps a task by renewing its lease, so the tasks
/// of a worker that has died become free by themselves. Times are readings of a monotonic clock.
/// </summary>
internal sealed class LeaseTable(TimeSpan duration)
{
    private readonly Dictionary<TaskId, Lease> _leases = [];

    public bool IsHeldBy(TaskId task, string worker) =>
        _leases.TryGetValue(task, out Lease lease) && lease.Worker == worker;

    /// <summary>
    /// A worker whose threads are all busy gets a spare task only while more tasks are free than leased. Near the end
    /// of a stage, a task that waited at a busy worker would keep an idle worker from running it.
    /// </summary>
    public bool HasTaskFor(JobState job, RequestTask request)
    {
        int freeTasks = job.Pending.Count - _leases.Count;
        int keptForIdleWorkers = request.Spare ? _leases.Count : 0;
        return job.Running && freeTasks > keptForIdleWorkers;
    }

    /// <summary>Leases the earliest free task, so that output becomes ready in order. Null if there is none.</summary>
    public JobTask? Grant(JobState job, RequestTask request, TimeSpan now)
    {
        if (!HasTaskFor(job, request))
        {
            return null;
        }

        // A worker gets one suspect task at a time. If it then dies, no other suspect shares the blame.
        bool holdsSuspect = HoldsSuspect(job, request.Worker);
        foreach (JobTask task in job.Pending.Values)
        {
            bool isSecondSuspect = holdsSuspect && task.IsSuspect();
            if (!_leases.ContainsKey(task.Id) && !isSecondSuspect)
            {
                _leases[task.Id] = new Lease(request.Worker, now + duration);
                return task;
            }
        }

        return null;
    }

    /// <summary>Extends a worker's leases, and adopts those that an earlier coordinator of the job granted.</summary>
    public void Renew(JobState job, RenewLeases renew, TimeSpan now)
    {
        foreach (TaskId task in renew.Tasks)
        {
            bool isHeldByAnother = _leases.ContainsKey(task) && !IsHeldBy(task, renew.Worker);
            if (job.Find(task) is not null && !isHeldByAnother)
            {
                _leases[task] = new Lease(renew.Worker, now + duration);
            }
        }
    }

    public void Release(TaskId task) => _leases.Remove(task);

    public bool HasExpired(TaskId task, TimeSpan now) =>
        _leases.TryGetValue(task, out Lease lease) && lease.Expires <= now;

    public List<TaskId> Expired(TimeSpan now) => [.. _leases.Keys.Where(task => HasExpired(task, now))];

    private bool HoldsSuspect(JobState job, string worker)
    {
        foreach ((TaskId id, Lease lease) in _leases)
        {
            if (lease.Worker == worker && job.Find(id) is { } task && task.IsSuspect())
            {
                return true;
            }
        }

        return false;
    }

    private readonly record struct Lease(string Worker, TimeSpan Expires);
}
