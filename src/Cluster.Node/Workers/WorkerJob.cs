using Cluster.Messages;

namespace Cluster.Node.Workers;

/// <summary>
/// What a <see cref="Worker"/> knows of one job: which of its tasks it holds, and whether the job's coordinator is
/// worth asking for another. Only the worker's actor touches it.
/// </summary>
internal sealed class WorkerJob(string id, JobSession session)
{
    // After trouble that was not a task's fault, such as a full disk, this gives other workers time to take the task.
    private const int BackOffTicks = 3;

    /// <summary>The coordinator had no task, and will say when it has.</summary>
    private bool _awaitsOffer;
    private int _backOffTicksLeft;

    public string Id => id;

    public JobSession Session => session;

    /// <summary>The leased tasks, each with the work that runs it.</summary>
    public Dictionary<TaskId, Task> HeldTasks { get; } = [];

    public bool HoldsTasks => HeldTasks.Count > 0;

    /// <summary>Whether the catalog last listed the job as running.</summary>
    public bool IsRunning { get; set; }

    /// <summary>Whether a request for a task is on its way, which reserves a slot.</summary>
    public bool AwaitsReply { get; private set; }

    /// <summary>The number of the latest request to this job, among all of the worker's requests.</summary>
    public long LastRequest { get; private set; }

    public bool IsModelOpen => session.Ready.IsCompleted;

    public bool WantsTask
    {
        get
        {
            bool mustWait = AwaitsReply || _awaitsOffer || _backOffTicksLeft > 0;

            // The first task fetches the model. A second would only sit here while another worker could run it.
            bool isFetchingModel = HoldsTasks && !IsModelOpen;
            return IsRunning && !mustWait && !isFetchingModel;
        }
    }

    public void NoteRequest(long number)
    {
        AwaitsReply = true;
        LastRequest = number;
    }

    public void NoteLease() => AwaitsReply = false;

    public void NoteNoTask()
    {
        AwaitsReply = false;
        _awaitsOffer = true;
    }

    public void NoteTasksAvailable() => _awaitsOffer = false;

    public void BackOff() => _backOffTicksLeft = BackOffTicks;

    /// <summary>Stops waiting for a reply or an offer, because either may have been lost.</summary>
    public void Tick()
    {
        AwaitsReply = false;
        _awaitsOffer = false;
        _backOffTicksLeft = Math.Max(0, _backOffTicksLeft - 1);
    }
}
