using Akka.Actor;
using Akka.Event;
using Cluster.Messages;
using Cluster.Node.Jobs;
using Cluster.Node.Storage;

namespace Cluster.Node.Workers;

/// <summary>
/// The actor through which a node works for the cluster. It hears from the catalog which jobs are running, asks their
/// coordinators for tasks, and renews the leases of those that it holds. <see cref="TaskSlots"/> decides whom to ask,
/// and each job's <see cref="JobSession"/> runs the tasks. Short requests that are no jobs go to
/// <see cref="QuickService"/>.
/// </summary>
/// <remarks>
/// A task that fails does not fail the actor: it is reported or handed back. If the actor itself throws, it is disposed
/// and restarted with a new id and no tasks. The leases that it held then run out, as if its node had died. It has no
/// children.
/// </remarks>
internal sealed class Worker : ReceiveActor, IWithTimers, IDisposable
{
    public const string ActorName = "worker";

    private readonly ILoggingAdapter _log = Context.GetLogger();
    private readonly CancellationTokenSource _stopping = new();
    private readonly Dictionary<string, WorkerJob> _jobs = [];
    private readonly JobServices _services;
    private readonly PartCache _parts;
    private readonly WorkerResources _resources;
    private readonly TaskSlots _slots;
    private readonly QuickService _quick;
    private long _tasksDone;

    public Worker(JobServices services, int threads, string cacheFolder)
    {
        _services = services;
        _parts = new PartCache(cacheFolder, services.Entities);
        _resources = new WorkerResources(
            WorkerId: Guid.NewGuid().ToString("N"),
            services,
            new OpenModels(_parts, _stopping.Token),
            new DecodingThreads(threads),
            _log,
            _stopping.Token
        );
        _slots = new TaskSlots(threads, _jobs.Values);
        _quick = new QuickService(_resources);

        ReceiveThenFillSlots<Tick>(_ => OnTick());
        ReceiveThenFillSlots<OpenJobs>(OnOpenJobs);
        ReceiveThenFillSlots<TaskLease>(OnTaskLease);
        ReceiveThenFillSlots<NoTask>(reply => _jobs.GetValueOrDefault(reply.Job)?.NoteNoTask());
        ReceiveThenFillSlots<TasksAvailable>(offer => _jobs.GetValueOrDefault(offer.Job)?.NoteTasksAvailable());
        ReceiveThenFillSlots<TaskEnded>(OnTaskEnded);
        Receive<QuickRequest>(request => Task.Run(() => _quick.AnswerAsync(request)).PipeTo(Sender));
        Receive<GetWorkerStatus>(_ => Sender.Tell(Status()));
        Receive<Sweep>(_ => OnSweep());
        Receive<HandBack>(_ => OnHandBack());

        // The answer to a ReleaseTask is not awaited. If that message is lost, the lease runs out.
        Receive<Ack>(_ => { });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private string Id => _resources.WorkerId;

    private bool IsStopping => _stopping.IsCancellationRequested;

    public void Dispose()
    {
        _stopping.Cancel();
        _resources.Threads.Dispose();
        _quick.Dispose();

        // Now that the worker is stopping, each of the other models closes when its last session is disposed.
        _resources.Models.CloseUnused(keep: 0);
        foreach (WorkerJob job in _jobs.Values)
        {
            // A task that is still running may be reading the mapped model.
            Task.WhenAll(job.HeldTasks.Values).ContinueWith(_ => job.Session.Dispose(), TaskScheduler.Default);
        }

        _jobs.Clear();
    }

    protected override void PreStart()
    {
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TimeSpan.Zero, _services.Tick);
        Timers.StartPeriodicTimer(nameof(Sweep), new Sweep(), _services.FirstSweepDelay, _services.SweepInterval);
    }

    /// <summary>Handles a message after which a slot may be free, or a job may be worth asking.</summary>
    private void ReceiveThenFillSlots<T>(Action<T> handle) =>
        Receive<T>(message =>
        {
            handle(message);
            FillSlots();
        });

    private void FillSlots()
    {
        if (IsStopping)
        {
            return;
        }

        foreach (WorkerJob job in _slots.ReserveFreeSlots())
        {
            // A spare task would wait here for a thread, so near a job's end the coordinator keeps it for idle workers.
            bool wouldBeSpare = _slots.AreAllThreadsBusy();
            CoordinatorOf(job.Id).Tell(new RequestTask { Worker = Id, Spare = wouldBeSpare }, Self);
        }
    }

    private void OnTick()
    {
        // This renews the subscription, and wakes the catalog if it has moved to another node.
        _services.Entities.Catalog.Tell(new WatchOpenJobs(), Self);
        foreach (WorkerJob job in _jobs.Values)
        {
            job.Tick();
            if (job.HoldsTasks && !IsStopping)
            {
                CoordinatorOf(job.Id).Tell(new RenewLeases { Worker = Id, Tasks = { job.HeldTasks.Keys } }, Self);
            }
            else if (!job.HoldsTasks && !job.IsRunning)
            {
                Leave(job);
            }
        }
    }

    private void OnOpenJobs(OpenJobs running)
    {
        foreach (string id in running.Jobs.Where(id => !_jobs.ContainsKey(id)))
        {
            Join(id);
        }

        foreach (WorkerJob job in _jobs.Values)
        {
            job.IsRunning = running.Jobs.Contains(job.Id);
        }
    }

    private void Join(string jobId)
    {
        var session = new JobSession(jobId, _resources);
        _jobs[jobId] = new WorkerJob(jobId, session);

        // A job gets only one task until its model is open. Then it is worth asking for more.
        IActorRef self = Self;
        session.Ready.ContinueWith(_ => self.Tell(new TasksAvailable { Job = jobId }), TaskScheduler.Default);
    }

    private void Leave(WorkerJob job)
    {
        _parts.NoteUse(job.Session.Parts);
        job.Session.Dispose();
        _jobs.Remove(job.Id);
    }

    private void OnTaskLease(TaskLease lease)
    {
        if (!_jobs.TryGetValue(lease.Job, out WorkerJob? job))
        {
            Release(lease);
            return;
        }

        job.NoteLease();
        if (job.HeldTasks.ContainsKey(lease.Task.Id))
        {
            return;
        }

        // The requests that were repeated while a coordinator was away are all answered when it is back, so more
        // leases can come than there are slots.
        if (IsStopping || !_slots.CanStartTaskOf(job))
        {
            Release(lease);
            return;
        }

        Task<bool> running = Task.Run(() => job.Session.RunAsync(lease));
        job.HeldTasks[lease.Task.Id] = running;
        running.PipeTo(
            Self,
            success: deliveredResult => new TaskEnded(Id, lease, deliveredResult, Failure: null),
            failure: e => new TaskEnded(Id, lease, DeliveredResult: false, e)
        );
    }

    private void OnTaskEnded(TaskEnded ended)
    {
        // After a restart, the tasks of the actor that failed still report here, and this one may be running them anew.
        if (ended.WorkerId != Id || !_jobs.TryGetValue(ended.Lease.Job, out WorkerJob? job))
        {
            return;
        }

        job.HeldTasks.Remove(ended.Lease.Task.Id);
        job.NoteTasksAvailable();
        if (ended.DeliveredResult)
        {
            _tasksDone++;
        }

        if (ended.Failure is { } failure && !IsStopping)
        {
            _log.Warning(
                FailureLogging.IfUnexpected(failure),
                "Job {0}: handing a task back: {1}",
                job.Id,
                failure.Message
            );
            job.BackOff();
            Release(ended.Lease);
        }
    }

    private void OnSweep()
    {
        _parts.NoteUse(_jobs.Values.SelectMany(job => job.Session.Parts));
        _ = Task.Run(() => _parts.DeleteUnused(_services.Retention));
    }

    private void OnHandBack()
    {
        _stopping.Cancel();
        List<Task<Ack>> releases = [];
        foreach (WorkerJob job in _jobs.Values)
        {
            foreach (TaskId task in job.HeldTasks.Keys)
            {
                releases.Add(CoordinatorOf(job.Id).AskAsync<Ack>(new ReleaseTask { Worker = Id, Task = task }));
            }
        }

        Task.WhenAll(releases).PipeTo(Sender, success: _ => new Ack());
    }

    private void Release(TaskLease lease) =>
        CoordinatorOf(lease.Job).Tell(new ReleaseTask { Worker = Id, Task = lease.Task.Id }, Self);

    private Entity CoordinatorOf(string jobId) => _services.Entities.Job(jobId);

    private WorkerStatus Status() =>
        new()
        {
            TasksDone = _tasksDone,
            Threads = _resources.Threads.Count,
            WordsDone = _services.Metrics.WordsDone,
        };

    /// <summary>
    /// Tells the worker to take no more tasks and to release those that it holds. Answered by <see cref="Ack"/>.
    /// </summary>
    internal sealed class HandBack;

    private sealed class Tick;

    private sealed class Sweep;

    /// <summary>How <see cref="JobSession.RunAsync"/> ended.</summary>
    /// <param name="WorkerId">The id that the worker had when it started the task.</param>
    /// <param name="Lease">The task.</param>
    /// <param name="DeliveredResult">
    /// Whether the coordinator has the result. If not, and there is no <paramref name="Failure"/>, the task or the job
    /// was to blame, and the session has told the coordinator so.
    /// </param>
    /// <param name="Failure">A fault of this node or of the cluster, after which the task is handed back.</param>
    private sealed record TaskEnded(string WorkerId, TaskLease Lease, bool DeliveredResult, Exception? Failure);
}
