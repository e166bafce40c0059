using Akka.Actor;
using Akka.Cluster.Sharding;
using Akka.Persistence;
using Cluster.Messages;
using Google.Protobuf;

namespace Cluster.Node.Storage;

/// <summary>
/// The base of the cluster's entities: sharded actors whose state is the sum of their events in the journal. Each
/// handles a command in the same order. It makes a <see cref="Decision"/>, persists the event, applies it, and only
/// then replies, so whatever a caller has been told survives a crash. Snapshots bound the time of a recovery.
/// </summary>
/// <remarks>
/// An entity's parent is its shard. If a handler throws, the shard restarts the entity, which replays its journal. If
/// the journal cannot be read or written, the entity stops, and the next message to it starts it again. Either way
/// callers get no answer and repeat their command (see <see cref="Entity.AskAsync"/>), which is always safe.
/// </remarks>
internal abstract class PersistentEntity : ReceivePersistentActor
{
    private const int EventsPerSnapshot = 200;

    protected PersistentEntity(string id)
    {
        PersistenceId = id;
        Recover<SnapshotOffer>(offer => Restore((IMessage)offer.Snapshot));
        Recover<IMessage>(Apply);
        Command<Stop>(_ => Context.Stop(Self));
        Command<SaveSnapshotSuccess>(saved => DeleteHistoryBefore(saved.Metadata.SequenceNr));

        // A missing snapshot or a surplus row costs only time or space, and the next snapshot makes up for it.
        Ignore<SaveSnapshotFailure>();
        Ignore<DeleteSnapshotsSuccess>();
        Ignore<DeleteSnapshotsFailure>();
        Ignore<DeleteMessagesSuccess>();
        Ignore<DeleteMessagesFailure>();
    }

    /// <summary>Stops an entity. Unlike a poison pill, it waits behind an event that is being persisted.</summary>
    public static object StopMessage => new Stop();

    public override string PersistenceId { get; }

    /// <summary>Asks the shard to stop this entity and free its memory. The next message brings it back.</summary>
    protected static void Passivate() => Context.Parent.Tell(new Passivate(StopMessage));

    /// <summary>Changes the state by one event, which is either new or replayed.</summary>
    protected abstract void Apply(IMessage change);

    /// <summary>The whole state, for <see cref="Restore"/>.</summary>
    protected abstract IMessage Snapshot();

    protected abstract void Restore(IMessage snapshot);

    /// <summary>Runs after each new event has been applied and answered, and never during a recovery.</summary>
    protected virtual void OnChanged() { }

    /// <summary>Carries out a decision for which nobody waits.</summary>
    protected void CarryOut(Decision decision) => PersistThen(decision, () => { });

    /// <summary>Carries out a decision, then sends the sender its refusal, or else the reply.</summary>
    protected void CarryOut(Decision decision, Func<IMessage> reply) => CarryOut(decision, [Sender], reply);

    /// <summary>Carries out a decision, then answers each of those who wait for it.</summary>
    protected void CarryOut(Decision decision, IReadOnlyList<IActorRef> waiting, Func<IMessage> reply) =>
        PersistThen(decision, () =>
        {
            foreach (IActorRef asker in waiting)
            {
                asker.Tell(decision.Refusal ?? reply());
            }
        });

    /// <summary>Answers the sender when <paramref name="reply"/> is ready, and handles others meanwhile.</summary>
    protected void AnswerLater<T>(Task<T> reply) => reply.PipeTo(Sender, Self, failure: RefusedException.ToReply);

    /// <summary>
    /// Lets a <see cref="Purge"/> delete all that the database has of the entity, while <paramref name="isAllowed"/>.
    /// The entity then stops, so the next message finds a new and empty one.
    /// </summary>
    protected void AllowPurge(ChunkStore store, Func<bool> isAllowed) =>
        CommandAsync<Purge>(async purge =>
        {
            bool mayBeDeleted;
            try
            {
                mayBeDeleted = isAllowed() && await store.Uses.PurgeAsync(PersistenceId, purge.UsedBeforeUnixSeconds);
                Sender.Tell(new Ack());
            }
            catch (Exception e)
            {
                // The commit may have gone through although it seemed to fail. Only a recovery can tell.
                mayBeDeleted = true;
                Sender.Tell(RefusedException.ToReply(e));
            }

            if (mayBeDeleted)
            {
                Context.Stop(Self);
            }
        });

    /// <summary>
    /// If there is an event, this returns before the event is applied. No other message is handled until it has been.
    /// </summary>
    private void PersistThen(Decision decision, Action answer)
    {
        if (decision.Event is null)
        {
            answer();
            return;
        }

        Persist(decision.Event, change =>
        {
            Apply(change);
            answer();
            OnChanged();
            if (LastSequenceNr % EventsPerSnapshot == 0)
            {
                SaveSnapshot(Snapshot());
            }
        });
    }

    /// <summary>
    /// Deletes older snapshots and most of the events before this one. The latest events stay as a guard: if a node
    /// that was voted out still runs this entity, its next event has the number of one of them, so the journal refuses
    /// it and that copy stops.
    /// </summary>
    private void DeleteHistoryBefore(long snapshot)
    {
        DeleteSnapshots(new SnapshotSelectionCriteria(snapshot - 1));
        if (snapshot > EventsPerSnapshot)
        {
            DeleteMessages(snapshot - EventsPerSnapshot);
        }
    }

    private void Ignore<T>() => Command<T>(_ => { });

    private sealed class Stop;
}
