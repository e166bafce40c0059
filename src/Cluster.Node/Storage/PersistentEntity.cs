using Akka.Actor;
using Akka.Cluster.Sharding;
using Akka.Persistence;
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
        Command<SaveSnapshotSuccess>(saved => DeleteSnapshots(new SnapshotSelectionCriteria(saved.Metadata.SequenceNr - 1)));

        // The events are all kept, so a missing or surplus snapshot costs only time or space.
        Command<object>(reply => reply is SaveSnapshotFailure or DeleteSnapshotsSuccess or DeleteSnapshotsFailure, _ => { });
    }

    /// <summary>Unlike a poison pill, this waits behind an event that is being persisted.</summary>
    public static object StopMessage => new Stop();

    public override string PersistenceId { get; }

    protected abstract void Apply(IMessage change);

    protected abstract IMessage Snapshot();

    protected abstract void Restore(IMessage snapshot);

    /// <summary>Runs after each new event, and not during recovery.</summary>
    protected virtual void Changed()
    {
    }

    /// <summary>Carries out a decision, and only then answers the sender, if there is a <paramref name="reply"/>.</summary>
    protected void Carry(Decision decision, Func<IMessage>? reply = null)
    {
        IActorRef sender = Sender;
        void Answer()
        {
            if (reply is not null)
            {
                sender.Tell(decision.Refusal ?? reply());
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

    /// <summary>Answers the sender when <paramref name="reply"/> is ready, while other messages are handled.</summary>
    protected void AnswerLater<T>(Task<T> reply) => reply.PipeTo(Sender, Self, failure: RefusedException.ToReply);

    /// <summary>Leaves memory. The next message brings the entity back.</summary>
    protected static void Passivate() => Context.Parent.Tell(new Passivate(StopMessage));

    private sealed class Stop;
}
