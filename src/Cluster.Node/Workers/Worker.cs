using Akka.Actor;
using Akka.Event;
using Cluster.Messages;
using Cluster.Node.Jobs;

namespace Cluster.Node.Workers;

/// <summary>
/// Pulls leased tasks for one node. It holds up to two for each thread, so that the next task's input and the last
/// one's result travel while the thread decodes. Each free place goes to the job that was asked longest ago, so jobs
/// share the node. One more place is for a job that has no task here, so that a short one need not wait for a place.
/// </summary>
internal sealed class Worker : ReceiveActor, IWithTimers, IDisposable
{
    public const string ActorName = "worker";

    private const int BackOffTicks = 3;

    private readonly string _id = Guid.NewGuid().ToString("N");
    private readonly ILoggingAdapter _log = Context.GetLogger();
    private readonly CancellationTokenSource _stopping = new();
    private readonly Dictionary<string, Job> _jobs = [];
    private readonly JobServices _services;
    private readonly DecodingThreads _threads;
    private readonly OpenModels _models;
    private readonly QuickService _quick;
    private readonly string _cacheFolder;
    private long _requests;
    private long _tasksDone;

    public Worker(JobServices services, int threads, string cacheFolder)
    {
        (_services, _cacheFolder) = (services, cacheFolder);
        _threads = new DecodingThreads(threads);
        _models = new OpenModels(new PartCache(cacheFolder, services.Entities), _stopping.Token);
        _quick = new QuickService(_models, threads, services.Metrics, _stopping.Token);

        Receive<QuickRequest>(request => Task.Run(() => _quick.AnswerAsync(request)).PipeTo(Sender));
        Handle<Tick>(_ => OnTick());
        Handle<OpenJobs>(OnOpenJobs);
        Handle<TaskLease>(Start);
        Handle<NoTask>(none => Update(none.Job, job => (job.Asking, job.Dry) = (false, true)));
        Handle<TasksAvailable>(available => Update(available.Job, job => job.Dry = false));
        Handle<Ended>(OnEnded);
        Receive<GetWorkerStatus>(_ =>
            Sender.Tell(
                new WorkerStatus
                {
                    TasksDone = _tasksDone,
                    Threads = threads,
                    WordsDone = services.Metrics.WordsDone,
                }
            )
        );
        Receive<Sweep>(_ => OnSweep());
        Receive<HandBack>(_ => OnHandBack());
        Receive<Ack>(_ => { });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public void Dispose()
    {
        _stopping.Cancel();
        _threads.Dispose();
        _quick.Dispose();
        _models.Trim(keep: 0);
        foreach (Job job in _jobs.Values)
        {
            Task.WhenAll(job.Held.Values).ContinueWith(_ => job.Session.Dispose(), TaskScheduler.Default);
        }

        _jobs.Clear();
    }

    protected override void PreStart()
    {
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TimeSpan.Zero, _services.Tick);
        Timers.StartPeriodicTimer(nameof(Sweep), new Sweep(), _services.SweepInterval / 10, _services.SweepInterval);
    }

    private void Handle<T>(Action<T> handle) =>
        Receive<T>(message =>
        {
            handle(message);
            RequestTasks();
        });

    private void Update(string id, Action<Job> change)
    {
        if (_jobs.TryGetValue(id, out Job? job))
        {
            change(job);
        }
    }

    private void RequestTasks()
    {
        int taken = _jobs.Values.Sum(job => job.Held.Count + (job.Asking ? 1 : 0));
        int decoding = _jobs.Values.Where(job => job.Session.Ready.IsCompleted).Sum(job => job.Held.Count);
        foreach (
            (string id, Job job) in _jobs.Where(pair => pair.Value.WantsTask).OrderBy(pair => pair.Value.LastRequest)
        )
        {
            if (HasPlace(job, taken))
            {
                (job.Asking, job.LastRequest, taken) = (true, ++_requests, taken + 1);
                _services
                    .Entities.Job(id)
                    .Tell(new RequestTask { Worker = _id, Spare = decoding >= _threads.Count }, Self);
            }
        }
    }

    private bool HasPlace(Job job, int taken) =>
        !_stopping.IsCancellationRequested && taken < (2 * _threads.Count) + (job.Held.Count == 0 ? 1 : 0);

    private void OnTick()
    {
        _services.Entities.Catalog.Tell(new WatchOpenJobs(), Self);
        foreach ((string id, Job job) in _jobs)
        {
            // A request or an offer may have been lost.
            (job.Asking, job.Dry, job.BackOff) = (false, false, Math.Max(0, job.BackOff - 1));
            if (job.Held.Count > 0 && !_stopping.IsCancellationRequested)
            {
                _services.Entities.Job(id).Tell(new RenewLeases { Worker = _id, Tasks = { job.Held.Keys } }, Self);
            }
            else if (job.Held.Count == 0 && !job.Open)
            {
                CacheRetention.NoteUse(_cacheFolder, job.Session.Parts);
                job.Session.Dispose();
                _jobs.Remove(id);
            }
        }
    }

    private void OnSweep()
    {
        CacheRetention.NoteUse(_cacheFolder, _jobs.Values.SelectMany(job => job.Session.Parts));
        _ = Task.Run(() => CacheRetention.Sweep(_cacheFolder, _services.Retention));
    }

    private void OnOpenJobs(OpenJobs open)
    {
        IActorRef self = Self;
        foreach (string id in open.Jobs.Where(id => !_jobs.ContainsKey(id)))
        {
            var session = new JobSession(id, _id, _services, _models, _threads, _stopping.Token);
            session.Ready.ContinueWith(_ => self.Tell(new TasksAvailable { Job = id }), TaskScheduler.Default);
            _jobs[id] = new Job(session);
        }

        foreach ((string id, Job job) in _jobs)
        {
            job.Open = open.Jobs.Contains(id);
        }
    }

    private void Start(TaskLease lease)
    {
        Update(lease.Job, job => job.Asking = false);
        if (_jobs.TryGetValue(lease.Job, out Job? job) && job.Held.ContainsKey(lease.Task.Id))
        {
            return;
        }

        // The requests that were repeated while a coordinator was away are all answered when it is back.
        if (job is null || !HasPlace(job, _jobs.Values.Sum(other => other.Held.Count)))
        {
            Release(lease);
            return;
        }

        Task<bool> run = Task.Run(() => job.Session.RunAsync(lease));
        job.Held[lease.Task.Id] = run;
        run.PipeTo(
            Self,
            success: delivered => new Ended(lease, delivered, null),
            failure: e => new Ended(lease, false, e)
        );
    }

    private void OnEnded(Ended ended)
    {
        Job job = _jobs[ended.Lease.Job];
        job.Held.Remove(ended.Lease.Task.Id);
        job.Dry = false;
        _tasksDone += ended.Delivered ? 1 : 0;
        if (ended.Failure is not null && !_stopping.IsCancellationRequested)
        {
            _log.Warning("Job {0}: handing a task back: {1}", ended.Lease.Job, ended.Failure.Message);
            job.BackOff = BackOffTicks;
            Release(ended.Lease);
        }
    }

    private void Release(TaskLease lease) =>
        _services.Entities.Job(lease.Job).Tell(new ReleaseTask { Worker = _id, Task = lease.Task.Id }, Self);

    private void OnHandBack()
    {
        _stopping.Cancel();
        Task.WhenAll(
                _jobs.SelectMany(job =>
                    job.Value.Held.Keys.Select(task =>
                        _services.Entities.Job(job.Key).AskAsync<Ack>(new ReleaseTask { Worker = _id, Task = task })
                    )
                )
            )
            .PipeTo(Sender, success: _ => new Ack());
    }

    /// <summary>Tells the worker to take no more tasks and to release those that it holds. Answered by <see cref="Ack"/>.</summary>
    internal sealed class HandBack;

    private sealed class Tick;

    private sealed class Sweep;

    private sealed record Ended(TaskLease Lease, bool Delivered, Exception? Failure);

    private sealed class Job(JobSession session)
    {
        public JobSession Session => session;

        public Dictionary<TaskId, Task> Held { get; } = [];

        public bool Open { get; set; }

        public bool Asking { get; set; }

        /// <summary>The coordinator had no task, and will say when it has.</summary>
        public bool Dry { get; set; }

        public int BackOff { get; set; }

        public long LastRequest { get; set; }

        public bool WantsTask =>
            Open && !Asking && !Dry && BackOff == 0 && (Held.Count == 0 || session.Ready.IsCompleted);
    }
}
