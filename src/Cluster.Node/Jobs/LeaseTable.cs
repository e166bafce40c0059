using Cluster.Messages;

namespace Cluster.Node.Jobs;

/// <summary>Which worker holds which task of one job, and until when. Times are readings of a monotonic clock.</summary>
internal sealed class LeaseTable(TimeSpan duration)
{
    private readonly Dictionary<TaskId, (string Worker, TimeSpan Expires)> _leases = [];

    public bool IsHeldBy(TaskId task, string worker) =>
        _leases.TryGetValue(task, out var lease) && lease.Worker == worker;

    /// <summary>Near the end of a stage, a task that waits at a busy worker would keep an idle one from running it.</summary>
    public bool HasTaskFor(JobState job, RequestTask request) =>
        job.Running && job.Pending.Count > (request.Spare ? 2 : 1) * _leases.Count;

    /// <summary>Leases the earliest free task, so that output becomes ready in order.</summary>
    public JobTask? Grant(JobState job, RequestTask request, TimeSpan now)
    {
        if (!HasTaskFor(job, request))
        {
            return null;
        }

        // If a suspect kills its worker, no other suspect may share the blame.
        bool hasSuspect = _leases.Any(lease =>
            lease.Value.Worker == request.Worker && job.Find(lease.Key)?.Failures >= JobRules.SuspectAfter
        );
        JobTask? task = job.Pending.Values.FirstOrDefault(task =>
            !_leases.ContainsKey(task.Id) && !(hasSuspect && task.Failures >= JobRules.SuspectAfter)
        );
        if (task is not null)
        {
            _leases[task.Id] = (request.Worker, now + duration);
        }

        return task;
    }

    /// <summary>Also adopts the leases that an earlier coordinator of the job granted.</summary>
    public void Renew(JobState job, RenewLeases renew, TimeSpan now)
    {
        foreach (
            TaskId task in renew.Tasks.Where(task =>
                job.Find(task) is not null && (!_leases.ContainsKey(task) || IsHeldBy(task, renew.Worker))
            )
        )
        {
            _leases[task] = (renew.Worker, now + duration);
        }
    }

    public void Release(TaskId task) => _leases.Remove(task);

    public bool HasExpired(TaskId task, TimeSpan now) =>
        _leases.TryGetValue(task, out var lease) && lease.Expires <= now;

    public List<TaskId> Expired(TimeSpan now) => [.. _leases.Keys.Where(task => HasExpired(task, now))];
}
