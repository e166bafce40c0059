using Akka.Actor;
using Akka.Cluster.Sharding;
using Cluster.Messages;

namespace Cluster.Node.Tests;

/// <summary>
/// Stands in for a shard region. It starts each entity as a child when a message for it comes, and again after it has
/// stopped. It keeps Akka's default supervision, as a shard does, so an entity that throws is restarted.
/// </summary>
internal sealed class LocalRegion : ReceiveActor
{
    private readonly Func<string, Props> _entityProps;
    private readonly Dictionary<string, IActorRef> _entities = [];

    public LocalRegion(Func<string, Props> entityProps)
    {
        _entityProps = entityProps;
        Receive<ShardingEnvelope>(Deliver);
        Receive<Terminated>(terminated => Forget(terminated.ActorRef));
        ReceiveAsync<Crash>(_ => StopAllAsync());
    }

    private void Deliver(ShardingEnvelope envelope)
    {
        if (!_entities.TryGetValue(envelope.EntityId, out IActorRef? entity))
        {
            entity = Context.ActorOf(_entityProps(envelope.EntityId));
            Context.Watch(entity);
            _entities[envelope.EntityId] = entity;
        }

        // Whatever could not cross the wire must not pass here either.
        Assert.IsType<WireSerializer>(Context.System.Serialization.FindSerializerFor(envelope.Message));
        entity.Forward(envelope.Message);
    }

    private void Forget(IActorRef stopped)
    {
        foreach ((string id, IActorRef entity) in _entities)
        {
            if (entity.Equals(stopped))
            {
                _entities.Remove(id);
            }
        }
    }

    private async Task StopAllAsync()
    {
        await Task.WhenAll(_entities.Values.Select(entity => entity.GracefulStop(TimeSpan.FromMinutes(1))));
        _entities.Clear();
        Sender.Tell(new Ack());
    }

    /// <summary>Stops every entity. Answered by <see cref="Ack"/>.</summary>
    internal sealed class Crash;
}
