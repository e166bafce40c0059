using Akka.Actor;
using Akka.Event;
using Cluster.Messages;
using Cluster.Node.Storage;

namespace Cluster.Node.Jobs;

internal sealed partial class JobCoordinator
{
    private readonly LeaseTable _leases;
    private readonly ResultInbox _inbox = new();
    private readonly HashSet<IActorRef> _idleWorkers = [];

    // A task whose result is being written must not be split or take another result.
    private readonly HashSet<TaskId> _storing = [];

    private static TimeSpan Now => Context.System.Scheduler.MonotonicClock;

    private static Ack Acknowledge() => new();

    private void ServeWorkers()
    {
        Command<GetDefinition>(_ => Carry(_state.MustExist(), () => _state.Definition));
        Command<ReadChunk>(Read);
        Command<RequestTask>(Lease);
        Command<RenewLeases>(renew => _leases.Renew(_state, renew, Now));
        Command<ReleaseTask>(release => TakeBack(release.Task, release.Worker, Decision.Nothing));
        Command<FailTask>(fail =>
        {
            Log.Warning("Job {0}: the task at {1} failed: {2}", _state.Id, fail.Task.First, fail.Error);
            TakeBack(fail.Task, fail.Worker, _state.Fail(fail.Task, fail.Error));
        });
        Command<FailJob>(fail => Carry(_state.End(JobPhase.Failed, fail.Error), Acknowledge));
        Command<PutResult>(Collect);
        Command<Stored>(Record);
        Command<LeaseLost>(lost => Carry(_storing.Contains(lost.Task) ? Decision.Nothing : _state.Fail(lost.Task, null)));
    }

    private void Read(ReadChunk read)
    {
        if (_planned?.Start is { } start && read.Name == JobData.SharedName(start.Stage) && read.Position < Chunks.Count(_planned.Shared.Length))
        {
            Sender.Tell(Chunks.Cut(_planned.Shared, read.Position));
        }
        else if (read.Name.StartsWith(JobData.SharedPrefix, StringComparison.Ordinal))
        {
            Sender.Tell(new Refusal { Kind = RefusalKind.Conflict, Message = "The job has moved on from that stage, or is still recovering it." });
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
            Sender.Tell(new TaskLease { Job = _state.Id, Task = task, Copy = JobRules.MustCopy(task) });
            return;
        }

        _idleWorkers.Add(Sender);
        Sender.Tell(new NoTask { Job = _state.Id });
    }

    private void OfferTasks()
    {
        if (StageReady && _state.Pending.Count > _leases.Count)
        {
            foreach (IActorRef worker in _idleWorkers)
            {
                worker.Tell(new TasksAvailable { Job = _state.Id });
            }

            _idleWorkers.Clear();
        }
    }

    /// <summary>Only the holder of a lease is heard, so that a repeated report counts once.</summary>
    private void TakeBack(TaskId task, string worker, Decision decision)
    {
        bool heard = _leases.IsHeldBy(task, worker) && !_storing.Contains(task);
        if (heard)
        {
            _leases.Release(task);
        }

        Carry(heard ? decision : Decision.Nothing, Acknowledge);
        OfferTasks();
    }

    private void ExpireLeases()
    {
        _inbox.Prune(_state);
        foreach (TaskId task in _leases.Expired(Now).Where(task => !_storing.Contains(task)))
        {
            _leases.Release(task);

            // One message each, so that each decision sees the event before it.
            Self.Tell(new LeaseLost(task));
        }
    }

    private void Collect(PutResult put)
    {
        if (_state.Find(put.Task) is null || _storing.Contains(put.Task))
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
            _data.WriteResultAsync(put.Task, result).PipeTo(
                Self, Sender, success: () => new Stored(put.Task, put.Copied, null), failure: e => new Stored(put.Task, put.Copied, e));
        }
    }

    private void Record(Stored stored)
    {
        _storing.Remove(stored.Task);
        NoteTrouble(stored.Failure);
        if (stored.Failure is not null)
        {
            Sender.Tell(RefusedException.ToReply(stored.Failure));
            return;
        }

        if (stored.Copied)
        {
            Log.Warning("Job {0}: line {1} keeps failing, and is copied through untranslated.", _state.Id, stored.Task.First + 1);
        }

        _leases.Release(stored.Task);
        Carry(_state.Complete(stored.Task, stored.Copied), Acknowledge);
    }

    private sealed record Stored(TaskId Task, bool Copied, Exception? Failure);

    private sealed record LeaseLost(TaskId Task);
}
