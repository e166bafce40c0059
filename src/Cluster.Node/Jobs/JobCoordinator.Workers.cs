using Akka.Actor;
using Akka.Event;
using Cluster.Messages;
using Cluster.Node.Storage;

namespace Cluster.Node.Jobs;

internal sealed partial class JobCoordinator
{
    // More than one node holds at once, so that these include all that ran when the last coordinator ended.
    private const int WatchedAfterRecovery = 256;

    private readonly LeaseTable _leases;
    private readonly ResultInbox _inbox = new();
    private readonly Dictionary<IActorRef, RequestTask> _idleWorkers = [];

    // A task whose result is being written must not be split or take another result.
    private readonly HashSet<TaskId> _storing = [];

    // Results that arrive during a write share the next, and its event. So the busier the job, the less each costs.
    private readonly List<Arrived> _arrived = [];
    private int _grantsToWatch;

    private static TimeSpan Now => Context.System.Scheduler.MonotonicClock;

    private static Ack Acknowledge() => new();

    private void ServeWorkers()
    {
        Command<GetDefinition>(_ => Carry(_state.MustExist(), () => _state.Definition));
        Command<ReadChunk>(Read);
        Command<RequestTask>(Lease);
        Command<RenewLeases>(renew => _leases.Renew(_state, renew, Now));
        Command<ReleaseTask>(release =>
            TakeBack(release.Task, release.Worker, _state.Hold(release.Task, ""), JobMetrics.Released)
        );
        Command<FailTask>(fail =>
        {
            Log.Warning("Job {0}: the task at {1} failed: {2}", _state.Id, fail.Task.First, fail.Error);
            TakeBack(fail.Task, fail.Worker, _state.Fail(fail.Task, fail.Error, UnixNow), JobMetrics.Failed);
        });
        Command<FailJob>(fail => Carry(_state.End(JobPhase.Failed, UnixNow, fail.Error), Acknowledge));
        Command<PutResult>(Collect);
        Command<Stored>(Record);
        Command<LeaseDue>(due => Expire(due.Task));
    }

    private void Read(ReadChunk read)
    {
        if (_planned?.Find(read.Name) is { } value && read.Position < Chunks.Count(value.Length))
        {
            Sender.Tell(Chunks.Cut(value, read.Position));
        }
        else if (
            read.Name.StartsWith(JobData.SharedPrefix, StringComparison.Ordinal)
            || read.Name.StartsWith(JobData.GatheredPrefix, StringComparison.Ordinal)
        )
        {
            Sender.Tell(
                new Refusal
                {
                    Kind = RefusalKind.Conflict,
                    Message = "The job has moved on from that stage, or is still recovering it.",
                }
            );
        }
        else
        {
            AnswerLater(_data.ReadChunkAsync(read));
        }
    }

    private void Lease(RequestTask request)
    {
        if (StageReady && _leases.Grant(_state, request, Now) is { } task)
        {
            // A line that crashes this very process would take the lease with it, and never be blamed.
            bool mayCrashUs =
                task.Input.Length > 0
                && Sender.Path.Address.HasLocalScope
                && (_grantsToWatch-- > 0 || task.Failures > 0);
            var lease = new TaskLease
            {
                Job = _state.Id,
                Task = task,
                Copy = JobRules.MustCopy(task),
                Gathered = _planned?.Gathered.Count ?? 0,
            };
            Carry(_state.Hold(task.Id, mayCrashUs ? request.Worker : ""), () => lease);
            return;
        }

        _idleWorkers[Sender] = request;
        Sender.Tell(new NoTask { Job = _state.Id });
    }

    /// <summary>A stored lease runs out like any other, unless its holder still lives.</summary>
    private void RestoreLeases()
    {
        _grantsToWatch = _state.Running ? WatchedAfterRecovery : 0;
        foreach (JobTask task in _state.Pending.Values.Where(task => task.Holder.Length > 0))
        {
            _leases.Renew(_state, new RenewLeases { Worker = task.Holder, Tasks = { task.Id } }, Now);
        }
    }

    private void OfferTasks()
    {
        foreach ((IActorRef worker, RequestTask request) in _idleWorkers)
        {
            if (StageReady && _leases.HasTaskFor(_state, request))
            {
                worker.Tell(new TasksAvailable { Job = _state.Id });
                _idleWorkers.Remove(worker);
            }
        }
    }

    /// <summary>Only the holder of a lease is heard, so that a repeated report counts once.</summary>
    private void TakeBack(TaskId task, string worker, Decision decision, string? retry = null)
    {
        bool heard = _leases.IsHeldBy(task, worker) && !_storing.Contains(task);
        if (heard)
        {
            _leases.Release(task);
            _services.Metrics.Retried(retry);
        }

        Carry(heard ? decision : Decision.Nothing, Acknowledge);
        OfferTasks();
    }

    private void ExpireLeases()
    {
        _inbox.Prune(_state);

        // One message each, so that each decision sees the event before it.
        _leases.Expired(Now).ForEach(task => Self.Tell(new LeaseDue(task)));
    }

    /// <summary>Frees the task and counts its failure in one step. A worker that got it in between could crash on it unblamed.</summary>
    private void Expire(TaskId task)
    {
        if (_leases.HasExpired(task, Now) && !_storing.Contains(task))
        {
            _leases.Release(task);
            _services.Metrics.Retried(JobMetrics.Expired);
            Carry(_state.Fail(task, null));
        }
    }

    private void Collect(PutResult put)
    {
        if (_storing.Contains(put.Task))
        {
            // That write may still fail, and then this result is needed.
            Sender.Tell(
                new Refusal { Kind = RefusalKind.Unavailable, Message = "The database is slow to store a result." }
            );
        }
        else if (_state.Find(put.Task) is null)
        {
            TakeBack(put.Task, put.Worker, Decision.Nothing);
        }
        else if (!_inbox.TryAdd(put, out byte[]? result))
        {
            Sender.Tell(new Refusal { Kind = RefusalKind.Conflict, Message = "The start of the result was lost." });
        }
        else if (result is null)
        {
            Sender.Tell(Acknowledge());
        }
        else
        {
            _storing.Add(put.Task);
            _arrived.Add(new Arrived(put.Task, put.Copied, result, Sender));
            Store();
        }
    }

    private void Store()
    {
        if (_arrived.Count > 0 && _arrived.Count == _storing.Count)
        {
            Arrived[] results = [.. _arrived];
            _arrived.Clear();
            _data
                .WriteResultsAsync(results.Select(result => (result.Task, result.Data)))
                .PipeTo(Self, success: () => new Stored(results, null), failure: e => new Stored(results, e));
        }
    }

    private void Record(Stored stored)
    {
        _storing.ExceptWith(stored.Results.Select(result => result.Task));
        Store();
        NoteTrouble(stored.Failure);
        IActorRef[] workers = [.. stored.Results.Select(result => result.Worker)];
        if (stored.Failure is not null)
        {
            Carry(Decision.Nothing, workers, () => RefusedException.ToReply(stored.Failure));
            return;
        }

        foreach (Arrived result in stored.Results)
        {
            _leases.Release(result.Task);
            _planner?.Remember(result.Task, result.Data);
            if (result.Copied)
            {
                Log.Warning(
                    "Job {0}: line {1} keeps failing, and is copied through untranslated.",
                    _state.Id,
                    result.Task.First + 1
                );
            }
        }

        Carry(_state.Complete(stored.Results.Select(result => (result.Task, result.Copied))), workers, Acknowledge);
    }

    private sealed record Arrived(TaskId Task, bool Copied, byte[] Data, IActorRef Worker);

    private sealed record Stored(Arrived[] Results, Exception? Failure);

    private sealed record LeaseDue(TaskId Task);
}
