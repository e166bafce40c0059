using Akka.Actor;
using Akka.Event;
using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>
/// Runs one job. This file serves its clients and moves it from stage to stage; the other serves its workers.
/// Nothing has to wake it after a restart: the catalog lists the job, so workers ask it for tasks.
/// </summary>
internal sealed partial class JobCoordinator : PersistentEntity, IWithTimers
{
    private const int WatchTicks = 2;
    private const int PassivateTicks = 120;
    private const int AbandonTicks = 600;

    private readonly JobServices _services;
    private readonly JobData _data;
    private readonly List<(IActorRef Client, long Since)> _watchers = [];
    private JobState _state;
    private JobPlanner? _planner;
    private PlannedStage? _planned;
    private bool _planning;
    private string _trouble = "";
    private (long Revision, JobPhase Phase) _reported;
    private long _ticks;
    private long _clientTick;

    // That of the last event that watchers are woken for. A planned job's progress moves only from stage to stage.
    private long _newsRevision;

    public JobCoordinator(string id, JobServices services, ChunkStore store)
        : base(id)
    {
        _services = services;
        _state = new JobState(id[Entities.JobPrefix.Length..]);
        _data = new JobData(store, _state.Id);
        _leases = new LeaseTable(services.Lease);

        Command<CreateJob>(create => Serve(_state.Decide(create)));
        Command<AppendInput>(append => Serve(_state.Decide(append)));
        Command<CloseInput>(close => Serve(_state.Decide(close)));
        Command<CancelJob>(cancel => Serve(_state.Decide(cancel, UnixNow)));
        Command<RemoveJob>(remove => Serve(_state.Decide(remove)));
        Command<GetJob>(
            get =>
                get.HasAfterRevision
                && get.AfterRevision >= _newsRevision
                && get.AfterRevision <= LastSequenceNr
                && _state.Running,
            _ => _watchers.Add((Sender, _clientTick = _ticks))
        );
        Command<GetJob>(_ => Serve(_state.MustExist()));
        Command<JobReported>(reported => _reported.Revision = reported.Revision);
        Command<Planned>(Continue);
        Command<Tick>(_ => OnTick());
        AllowPurge(store, () => _state.Phase == JobPhase.Absent);
        ServeWorkers();
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private static long UnixNow => DateTimeOffset.UtcNow.ToUnixTimeSeconds();

    /// <summary>Workers can be given tasks, and what those tasks share.</summary>
    private bool StageReady => _state.Running && (!_state.Definition.Planned || _planned?.Start?.Stage == _state.Stage);

    protected override void Apply(IMessage change)
    {
        _state = _state.Apply(change);
        _newsRevision = _state.Definition.Planned && change is TasksCompleted ? _newsRevision : LastSequenceNr;
        if (change is JobRemoved or PhaseChanged)
        {
            (_planner, _planned) = (null, null);
        }

        if (change is PhaseChanged ended && IsRecoveryFinished)
        {
            Log.Info("Job {0}: {1}. {2}", _state.Id, ended.Phase.ToString().ToLowerInvariant(), ended.Error);
        }
    }

    protected override IMessage Snapshot() => _state.ToSnapshot();

    protected override void Restore(IMessage snapshot) =>
        _state = JobState.FromSnapshot(_state.Id, (JobSnapshot)snapshot);

    protected override void OnReplaySuccess()
    {
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TimeSpan.Zero, _services.Tick);
        (_reported.Phase, _newsRevision) = (_state.Phase, LastSequenceNr);
        RestoreLeases();
    }

    protected override void Changed()
    {
        if (_newsRevision == LastSequenceNr)
        {
            AnswerWatchers(olderThan: long.MaxValue);
        }

        if (_reported.Phase != _state.Phase)
        {
            Report();
        }

        OfferTasks();
        Advance();
    }

    private void Serve(Decision decision)
    {
        _clientTick = _ticks;
        Carry(decision, Summarize);
    }

    private JobSummary Summarize()
    {
        JobSummary summary = _state.Summarize(LastSequenceNr);
        summary.Error = _state.Running ? _trouble : summary.Error;
        return summary;
    }

    private void AnswerWatchers(long olderThan)
    {
        foreach ((IActorRef client, _) in _watchers.Where(watcher => watcher.Since < olderThan))
        {
            client.Tell(_state.MustExist().Refusal ?? (IMessage)Summarize());
        }

        _watchers.RemoveAll(watcher => watcher.Since < olderThan);
    }

    private void Report()
    {
        _reported.Phase = _state.Phase;
        _services.Entities.Catalog.Tell(new ReportJob { Summary = Summarize() }, Self);
    }

    private void OnTick()
    {
        long idle = ++_ticks - _clientTick;
        AnswerWatchers(olderThan: _ticks - WatchTicks + 1);
        if (_reported.Revision != LastSequenceNr)
        {
            Report();
        }
        else if (!_state.Running && idle > PassivateTicks)
        {
            Passivate();
        }

        if (_state.Running && !_state.InputClosed && idle > AbandonTicks)
        {
            Carry(_state.End(JobPhase.Cancelled, UnixNow, "Its client left before sending all the input."));
            return;
        }

        ExpireLeases();
        Advance();
    }

    private void Advance()
    {
        if (!_state.Definition.Planned)
        {
            Carry(_state.Drained ? _state.End(JobPhase.Finished, UnixNow) : Decision.Nothing);
        }
        else if (
            _state.Running
            && !_planning
            && (_state.Drained || !StageReady)
            && _services.Kinds.TryGetValue(_state.Definition.Kind, out IJobKind? kind)
        )
        {
            _planning = true;
            JobPlanner planner = _planner ??= new JobPlanner(
                _state.Id,
                _state.Definition,
                kind,
                _data,
                _services.Entities
            );
            int stage = _state.Drained ? _state.Stage + 1 : _state.Stage;
            Task.Run(() => planner.ReachAsync(stage))
                .PipeTo(
                    Self,
                    success: planned => new Planned(planner, planned, null),
                    failure: e => new Planned(planner, null, e)
                );
        }
    }

    private void Continue(Planned result)
    {
        _planning = false;
        if (result.Planner != _planner)
        {
            // The job ended or was removed meanwhile.
            return;
        }

        if (result.Failure is { } failure)
        {
            bool transient = RefusedException.IsTransient(failure);
            NoteTrouble(transient ? failure : null);
            Carry(transient ? Decision.Nothing : _state.End(JobPhase.Failed, UnixNow, failure.Message));
            return;
        }

        NoteTrouble(null);
        _planned = result.Stage;
        Carry(
            _planned!.Start switch
            {
                null => _state.End(JobPhase.Finished, UnixNow),
                var start when start.Stage > _state.Stage => Decision.Accept(start),
                _ => Decision.Nothing,
            }
        );
        OfferTasks();
    }

    /// <summary>Lets clients see why the job makes no progress, or with null that it does again.</summary>
    private void NoteTrouble(Exception? failure)
    {
        string trouble = failure is null ? "" : RefusedException.ToReply(failure).Message;
        if (trouble != _trouble && failure is not null)
        {
            Log.Warning("Job {0}: {1}", _state.Id, trouble);
        }

        _trouble = trouble;
    }

    private sealed class Tick;

    private sealed record Planned(JobPlanner Planner, PlannedStage? Stage, Exception? Failure);
}
