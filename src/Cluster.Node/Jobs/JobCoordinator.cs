using Akka.Actor;
using Akka.Event;
using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>
/// The entity that runs one job. It only routes messages and persists decisions. What survives a restart is its
/// <see cref="JobState"/>, which changes by <see cref="JobRules"/>. The rest lives in memory: <see cref="TaskLeasing"/>
/// hands tasks to workers, <see cref="ResultWriter"/> stores their results, <see cref="StagePlanning"/> finds a planned
/// job's next stage, <see cref="JobWatchers"/> holds the clients that wait for progress, and
/// <see cref="CatalogReporter"/> keeps the catalog up to date.
/// </summary>
/// <remarks>
/// When it fails, it recovers from the journal like any <see cref="PersistentEntity"/>. Workers then renew their
/// leases and repeat any result that was not acknowledged. Nothing has to wake it: the catalog still lists the job, so
/// workers keep asking it for tasks. It has no children.
/// </remarks>
internal sealed class JobCoordinator : PersistentEntity, IWithTimers
{
    // After this many ticks without a message from a client, a job that has ended leaves memory.
    private const int PassivateAfterTicks = 120;

    // After this many, a job that still expects input is cancelled.
    private const int AbandonAfterTicks = 600;

    private readonly JobServices _services;
    private readonly JobData _data;
    private readonly TaskLeasing _leasing;
    private readonly ResultWriter _results;
    private readonly StagePlanning _planning;
    private readonly JobWatchers _watchers;
    private readonly CatalogReporter _reporter;
    private JobState _state;
    private long _ticksSinceClient;

    /// <summary>Why a running job makes no progress, such as a database that is away. Empty if all is well.</summary>
    private string _holdUp = "";

    public JobCoordinator(string id, JobServices services, ChunkStore store)
        : base(id)
    {
        _services = services;
        _state = new JobState(id[Entities.JobPrefix.Length..]);
        _data = new JobData(store, _state.Id);
        _results = new ResultWriter(_data, Self);
        _leasing = new TaskLeasing(services, Context.System.Scheduler, _results.IsStoring);
        _planning = new StagePlanning(services, _data, Self);
        _watchers = new JobWatchers(() => _state.MustExist().Refusal ?? (IMessage)Summarize());
        _reporter = new CatalogReporter(services.Entities, Self);

        // From clients.
        Command<CreateJob>(create => ServeClient(_state.Decide(create)));
        Command<AppendInput>(append => ServeClient(_state.Decide(append)));
        Command<CloseInput>(close => ServeClient(_state.Decide(close)));
        Command<CancelJob>(_ => ServeClient(_state.Cancel(UnixNow)));
        Command<RemoveJob>(remove => ServeClient(_state.Decide(remove)));
        Command<GetJob>(OnGetJob);
        AllowPurge(store, () => _state.Phase == JobPhase.Absent);

        // From workers.
        Command<GetDefinition>(_ => CarryOut(_state.MustExist(), () => _state.Definition));
        Command<ReadChunk>(OnReadChunk);
        Command<RequestTask>(OnRequestTask);
        Command<RenewLeases>(renew => _leasing.Renew(_state, renew));
        Command<ReleaseTask>(OnReleaseTask);
        Command<FailTask>(OnFailTask);
        Command<FailJob>(fail => CarryOut(_state.End(JobPhase.Failed, UnixNow, fail.Error), Acknowledge));
        Command<PutResult>(OnPutResult);

        // From the catalog, from work that was started here, and from the timer.
        Command<JobReported>(_reporter.Acknowledged);
        Command<ResultWriter.WriteEnded>(OnWriteEnded);
        Command<StagePlanning.PlanningEnded>(OnPlanningEnded);
        Command<LeaseDue>(due => CarryOut(_leasing.Expire(_state, due.Task)));
        Command<Tick>(_ => OnTick());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private static long UnixNow => DateTimeOffset.UtcNow.ToUnixTimeSeconds();

    /// <summary>The job's revision is the number of its latest event.</summary>
    private long Revision => LastSequenceNr;

    protected override void Apply(IMessage change)
    {
        _state = _state.Apply(change);
        _watchers.NoteEvent(_state, change, Revision);
        if (change is JobRemoved or PhaseChanged)
        {
            _planning.Forget();
        }

        if (change is PhaseChanged changed && IsRecoveryFinished)
        {
            Log.Info("Job {0}: {1}. {2}", _state.Id, changed.Phase.ToString().ToLowerInvariant(), changed.Error);
        }
    }

    protected override IMessage Snapshot() => _state.ToSnapshot();

    protected override void Restore(IMessage snapshot) =>
        _state = JobState.FromSnapshot(_state.Id, (JobSnapshot)snapshot);

    protected override void OnReplaySuccess()
    {
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TimeSpan.Zero, _services.Tick);
        _reporter.Recover(_state);
        _watchers.Recover(Revision);
        _leasing.Recover(_state);
    }

    protected override void OnChanged()
    {
        _watchers.AnswerIfProgressed(Revision);
        if (_reporter.MissesPhase(_state.Phase))
        {
            _reporter.Report(Summarize());
        }

        OfferTasks();
        Advance();
    }

    private static Ack Acknowledge() => new();

    private void ServeClient(Decision decision)
    {
        _ticksSinceClient = 0;
        CarryOut(decision, Summarize);
    }

    private void OnGetJob(GetJob get)
    {
        if (_watchers.TryHold(_state, Revision, get, Sender))
        {
            _ticksSinceClient = 0;
        }
        else
        {
            ServeClient(_state.MustExist());
        }
    }

    private void OnReadChunk(ReadChunk read)
    {
        if (JobData.IsStageInput(read.Name))
        {
            Sender.Tell(_planning.ReadStageInput(read));
        }
        else
        {
            AnswerLater(_data.ReadChunkAsync(read));
        }
    }

    private void OnRequestTask(RequestTask request)
    {
        JobTask? task = _planning.IsStageReady(_state) ? _leasing.Grant(_state, request) : null;
        if (task is null)
        {
            _leasing.TurnAway(_state, request, Sender);
            return;
        }

        var lease = new TaskLease
        {
            Job = _state.Id,
            Task = task,
            Copy = task.MustCopy(),
            Gathered = _planning.GatheredCount,
        };
        CarryOut(_leasing.DecideWhetherToStore(_state, task, request, Sender), () => lease);
    }

    private void OnReleaseTask(ReleaseTask release)
    {
        bool wasHolder = _leasing.TakeBack(release.Task, release.Worker, JobMetrics.Released);
        CarryOut(wasHolder ? _state.ClearHolder(release.Task) : Decision.Nothing, Acknowledge);
        OfferTasks();
    }

    private void OnFailTask(FailTask fail)
    {
        Log.Warning("Job {0}: the task at {1} failed: {2}", _state.Id, fail.Task.First, fail.Error);
        bool wasHolder = _leasing.TakeBack(fail.Task, fail.Worker, JobMetrics.Failed);
        CarryOut(wasHolder ? _state.Fail(fail.Task, fail.Error, UnixNow) : Decision.Nothing, Acknowledge);
        OfferTasks();
    }

    private void OnPutResult(PutResult put)
    {
        bool isLate = _state.Find(put.Task) is null && !_results.IsStoring(put.Task);
        if (!isLate)
        {
            _results.Receive(put, Sender);
            return;
        }

        _leasing.TakeBack(put.Task, put.Worker, retryReason: null);
        Sender.Tell(Acknowledge());
        OfferTasks();
    }

    private void OnWriteEnded(ResultWriter.WriteEnded write)
    {
        _results.Continue(write);
        if (write.Failure is { } failure)
        {
            NoteHoldUp(failure);
            CarryOut(Decision.Nothing, write.Workers, () => RefusedException.ToReply(failure));
            return;
        }

        _holdUp = "";
        foreach (TaskOutput output in write.Outputs)
        {
            _leasing.EndLease(output.Task);
            _planning.KeepAtHand(output);
            if (output.Copied)
            {
                long line = output.Task.First + 1;
                Log.Warning("Job {0}: line {1} keeps failing, and is copied through untranslated.", _state.Id, line);
            }
        }

        CarryOut(_state.Complete(write.Outputs), write.Workers, Acknowledge);
    }

    private void OnPlanningEnded(StagePlanning.PlanningEnded planned)
    {
        if (!_planning.TryAccept(planned))
        {
            return;
        }

        if (planned.Failure is { } failure && RefusedException.IsTransient(failure))
        {
            // The next tick tries again.
            NoteHoldUp(failure);
            return;
        }

        _holdUp = "";
        if (FailureLogging.IfUnexpected(planned.Failure) is { } unexpected)
        {
            Log.Warning(unexpected, "Job {0}: its next stage could not be planned.", _state.Id);
        }

        CarryOut(planned.Decide(_state, UnixNow));
        OfferTasks();
    }

    private void OnTick()
    {
        _ticksSinceClient++;
        _watchers.Tick();
        if (_reporter.MissesRevision(Revision))
        {
            _reporter.Report(Summarize());
        }
        else if (!_state.Running && _ticksSinceClient > PassivateAfterTicks)
        {
            Passivate();
        }

        if (_state.Running && !_state.InputClosed && _ticksSinceClient > AbandonAfterTicks)
        {
            CarryOut(_state.End(JobPhase.Cancelled, UnixNow, "Its client left before sending all the input."));
            return;
        }

        _results.DropUnneeded(_state);
        foreach (TaskId task in _leasing.ExpiredTasks())
        {
            // Each gets a message of its own, so that each decision sees the event of the one before.
            Self.Tell(new LeaseDue(task));
        }

        Advance();
    }

    /// <summary>Ends the job, or plans its next stage, if the time for that has come.</summary>
    private void Advance()
    {
        if (_state.Definition.Planned)
        {
            _planning.StartIfDue(_state);
        }
        else if (_state.AllTasksDone)
        {
            CarryOut(_state.End(JobPhase.Finished, UnixNow));
        }
    }

    private void OfferTasks()
    {
        if (_planning.IsStageReady(_state))
        {
            _leasing.OfferToIdleWorkers(_state);
        }
    }

    private JobSummary Summarize()
    {
        JobSummary summary = _state.Summarize(Revision);
        if (_state.Running)
        {
            summary.Error = _holdUp;
        }

        return summary;
    }

    /// <summary>Lets clients see why the job makes no progress. A cause that lasts is logged only once.</summary>
    private void NoteHoldUp(Exception failure)
    {
        string holdUp = RefusedException.ToReply(failure).Message;
        if (holdUp != _holdUp)
        {
            Log.Warning(FailureLogging.IfUnexpected(failure), "Job {0}: {1}", _state.Id, holdUp);
        }

        _holdUp = holdUp;
    }

    private sealed class Tick;

    private sealed record LeaseDue(TaskId Task);
}
