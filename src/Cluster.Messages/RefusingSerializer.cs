using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;

namespace Cluster.Messages;

/// <summary>Takes the id of one of Akka's catch-all serializers, and refuses everything in both directions.</summary>
internal abstract class RefusingSerializer(ExtendedActorSystem system, int id) : SerializerWithStringManifest(system)
{
    public override int Identifier => id;

    public override string Manifest(object o) => "";

    public override byte[] ToBinary(object obj) =>
        throw new SerializationException($"{obj.GetType()} is not a wire message.");

    public override object FromBinary(byte[] bytes, string manifest) =>
        throw new SerializationException("Refused a message that is not a wire message.");

    internal sealed class Json : RefusingSerializer
    {
        /// <summary>Akka passes the settings of the serializer that this one replaces.</summary>
        public Json(ExtendedActorSystem system, Config _)
            : base(system, 1) { }
    }

    internal sealed class AnyProtobuf(ExtendedActorSystem system) : RefusingSerializer(system, 2);

    /// <summary>Would start an actor of any type that another node names.</summary>
    internal sealed class RemoteDeployment(ExtendedActorSystem system) : RefusingSerializer(system, 3);

    internal sealed class ReliableDelivery(ExtendedActorSystem system) : RefusingSerializer(system, 36);
}
