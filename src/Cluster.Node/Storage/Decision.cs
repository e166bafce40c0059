using Cluster.Messages;
using Google.Protobuf;

namespace Cluster.Node.Storage;

/// <summary>What an entity's rules make of a command: an event to persist, a refusal, or neither for a repeat.</summary>
internal readonly record struct Decision(IMessage? Event, Refusal? Refusal)
{
    public static Decision Nothing => default;

    public static Decision Accept(IMessage change) => new(change, null);

    public static Decision Refuse(RefusalKind kind, string message) =>
        new(null, new Refusal { Kind = kind, Message = message });
}
