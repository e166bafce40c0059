using Akka.Actor;
using Akka.Cluster.Sharding;
using Akka.Persistence;
using Cluster.Messages;
using Google.Protobuf;

namespace Cluster.Node.Storage;

/// <summary>Decide, persist, apply, reply: what every entity does, with the snapshots that bound its recovery.</summary>
internal abstract class PersistentEntity : ReceivePersistentActor
{
    private const int EventsPerSnapshot = 200;

    protected PersistentEntity(string id)
    {
        PersistenceId = id;
        Recover<SnapshotOffer>(offer => Restore((IMessage)offer.Snapshot));
        Recover<IMessage>(Apply);
        Command<Stop>(_ => Context.Stop(Self));
        Command<SaveSnapshotSuccess>(saved => Trim(saved.Metadata.SequenceNr));

        // A missing snapshot or a surplus row costs only time or space, and the next snapshot makes up for it.
        Command<object>(
            reply =>
                reply
                    is SaveSnapshotFailure
                        or DeleteSnapshotsSuccess
                        or DeleteSnapshotsFailure
                        or DeleteMessagesSuccess
                        or DeleteMessagesFailure,
            _ => { }
        );
    }

    /// <summary>Unlike a poison pill, this waits behind an event that is being persisted.</summary>
    public static object StopMessage => new Stop();

    public override string PersistenceId { get; }

    protected abstract void Apply(IMessage change);

    protected abstract IMessage Snapshot();

    protected abstract void Restore(IMessage snapshot);

    /// <summary>Runs after each new event, and not during recovery.</summary>
    protected virtual void Changed() { }

    /// <summary>Carries out a decision, and only then answers the sender, if there is a <paramref name="reply"/>.</summary>
    protected void Carry(Decision decision, Func<IMessage>? reply = null) =>
        Carry(decision, reply is null ? [] : [Sender], reply!);

    /// <summary>The same for a decision that several wait for.</summary>
    protected void Carry(Decision decision, IReadOnlyList<IActorRef> waiting, Func<IMessage> reply)
    {
        void Answer()
        {
            foreach (IActorRef asker in waiting)
            {
                asker.Tell(decision.Refusal ?? reply());
            }
        }

        if (decision.Event is null)
        {
            Answer();
            return;
        }

        Persist(decision.Event, change =>
        {
            Apply(change);
            Answer();
            Changed();
            if (LastSequenceNr % EventsPerSnapshot == 0)
            {
                SaveSnapshot(Snapshot());
            }
        });
    }

    /// <summary>Lets <see cref="Purge"/> delete the entity while <paramref name="allowed"/>. It then stops, and the next message finds a new one.</summary>
    protected void AllowPurge(ChunkStore store, Func<bool> allowed) =>
        CommandAsync<Purge>(async purge =>
        {
            IMessage reply = new Ack();
            bool mayBeGone = true;
            try
            {
                mayBeGone = allowed() && await store.Uses.PurgeAsync(PersistenceId, purge.UsedBeforeUnixSeconds);
            }
            catch (Exception e)
            {
                reply = RefusedException.ToReply(e);
            }

            Sender.Tell(reply);
            if (mayBeGone)
            {
                Context.Stop(Self);
            }
        });

    /// <summary>Answers the sender when <paramref name="reply"/> is ready, while other messages are handled.</summary>
    protected void AnswerLater<T>(Task<T> reply) => reply.PipeTo(Sender, Self, failure: RefusedException.ToReply);

    /// <summary>Leaves memory. The next message brings the entity back.</summary>
    protected static void Passivate() => Context.Parent.Tell(new Passivate(StopMessage));

    /// <summary>
    /// Some events before the snapshot stay. If a node that was voted out still runs this entity, its next event
    /// collides with one of them, and it stops.
    /// </summary>
    private void Trim(long snapshot)
    {
        DeleteSnapshots(new SnapshotSelectionCriteria(snapshot - 1));
        if (snapshot > EventsPerSnapshot)
        {
            DeleteMessages(snapshot - EventsPerSnapshot);
        }
    }

    private sealed class Stop;
}
