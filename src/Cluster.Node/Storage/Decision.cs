using Cluster.Messages;
using Google.Protobuf;

namespace Cluster.Node.Storage;

/// <summary>
/// What an entity's rules make of a command: an event to persist, a refusal, or neither. A
/// <see cref="PersistentEntity"/> carries it out.
/// </summary>
internal readonly record struct Decision(IMessage? Event, Refusal? Refusal)
{
    /// <summary>The command succeeds without changing anything, as a query or a repeated command does.</summary>
    public static Decision Nothing => default;

    public static Decision Accept(IMessage change) => new(change, Refusal: null);

    public static Decision Refuse(RefusalKind kind, string message) =>
        new(Event: null, new Refusal { Kind = kind, Message = message });
}
