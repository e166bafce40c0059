using Akka.Actor;
using Akka.Cluster.Sharding;
using Cluster.Messages;
using Google.Protobuf;

namespace Cluster.Node.Storage;

/// <summary>The address of one <see cref="PersistentEntity"/>, which stays valid when the entity moves.</summary>
/// <param name="Region">This node's shard region or proxy, which finds the entity and starts it if need be.</param>
/// <param name="Id">Its kind and name, such as <c>model-fr-en</c>, as <see cref="Entities"/> makes them.</param>
internal readonly record struct Entity(IActorRef Region, string Id)
{
    // If nobody answers, the attempts together last about as long as the cluster needs to replace a lost node. An
    // entity whose database is failing answers at once that it is unavailable, so its caller hears that much sooner.
    private const int Attempts = 6;
    private static readonly TimeSpan AttemptTimeout = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan PauseWhileUnavailable = TimeSpan.FromMilliseconds(500);

    /// <summary>Sends a message once. It is lost if the entity is moving.</summary>
    public void Tell(IMessage message, IActorRef sender) => Region.Tell(new ShardingEnvelope(Id, message), sender);

    /// <summary>
    /// Sends a command and returns its answer. Messages are lost when an entity moves, and every command is safe to
    /// repeat, so it asks again after a silence or a refusal of the kind <see cref="RefusalKind.Unavailable"/>.
    /// </summary>
    /// <exception cref="RefusedException">The entity refused, or no attempt got through.</exception>
    public async Task<T> AskAsync<T>(IMessage message, CancellationToken cancellation = default)
    {
        string whyUnavailable =
            "The cluster did not answer in time. Check its core nodes and their database, then run the command again.";
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            object? reply = await AskOnceAsync(message, cancellation);
            if (reply is null)
            {
                continue;
            }

            if (reply is T answer)
            {
                return answer;
            }

            var refusal = (Refusal)reply;
            if (refusal.Kind != RefusalKind.Unavailable)
            {
                throw new RefusedException(refusal.Kind, refusal.Message);
            }

            whyUnavailable = refusal.Message;
            await Task.Delay(PauseWhileUnavailable, cancellation);
        }

        throw new RefusedException(RefusalKind.Unavailable, whyUnavailable);
    }

    /// <summary>Null if no reply came in time.</summary>
    private async Task<object?> AskOnceAsync(IMessage message, CancellationToken cancellation)
    {
        try
        {
            return await Region.Ask<object>(new ShardingEnvelope(Id, message), AttemptTimeout, cancellation);
        }
        catch (AskTimeoutException)
        {
            return null;
        }
    }
}
