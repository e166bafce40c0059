namespace Cluster.Node.Workers;

/// <summary>
/// Decides how many tasks a <see cref="Worker"/> holds, and of which jobs. There are two slots for each thread, so that
/// the next task's input and the last one's result travel while the thread decodes. A free slot goes to the job that
/// was asked longest ago, so jobs share the node. One extra slot is for a job that has no task here, so that a short
/// job need not wait for a bulk job to free one.
/// </summary>
/// <param name="threads">The worker's decoding threads.</param>
/// <param name="jobs">A live view of the worker's jobs.</param>
internal sealed class TaskSlots(int threads, IReadOnlyCollection<WorkerJob> jobs)
{
    private const int SlotsPerThread = 2;

    private long _requests;

    /// <summary>Gives free slots to jobs, at most one to each. The caller must ask each job for a task.</summary>
    public List<WorkerJob> ReserveFreeSlots()
    {
        int takenSlots = CountHeldTasks() + jobs.Count(job => job.AwaitsReply);
        List<WorkerJob> chosen = [];
        foreach (WorkerJob job in jobs.Where(job => job.WantsTask).OrderBy(job => job.LastRequest))
        {
            if (takenSlots < SlotsOpenTo(job))
            {
                takenSlots++;
                _requests++;
                job.NoteRequest(_requests);
                chosen.Add(job);
            }
        }

        return chosen;
    }

    /// <summary>Whether there is a slot for a lease that has just arrived.</summary>
    public bool CanStartTaskOf(WorkerJob job) => CountHeldTasks() < SlotsOpenTo(job);

    /// <summary>Whether a further task would have to queue. A task that waits for its model uses no thread.</summary>
    public bool AreAllThreadsBusy() => jobs.Where(job => job.IsModelOpen).Sum(job => job.HeldTasks.Count) >= threads;

    private int CountHeldTasks() => jobs.Sum(job => job.HeldTasks.Count);

    private int SlotsOpenTo(WorkerJob job)
    {
        int extraSlots = job.HoldsTasks ? 0 : 1;
        return (SlotsPerThread * threads) + extraSlots;
    }
}
