using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;

namespace Cluster.Messages;

/// <summary>
/// Stands in for one of Akka's catch-all serializers, and refuses everything in both directions. Those serializers
/// build whatever type the incoming bytes name, which would let a sender run code on this node. A message chooses its
/// serializer by id, so each stand-in takes the id of the one that it replaces.
/// </summary>
internal abstract class RefusingSerializer(ExtendedActorSystem system, int id) : SerializerWithStringManifest(system)
{
    // The ids that Akka gives the serializers which are replaced.
    private const int JsonId = 1;
    private const int ProtobufId = 2;
    private const int RemoteDeploymentId = 3;
    private const int ReliableDeliveryId = 36;

    public override int Identifier => id;

    public override string Manifest(object o) => "";

    public override byte[] ToBinary(object obj) =>
        throw new SerializationException($"{obj.GetType()} is not a wire message.");

    public override object FromBinary(byte[] bytes, string manifest) =>
        throw new SerializationException("Refused a message that is not a wire message.");

    /// <summary>Replaces the serializer that Akka falls back on for any object.</summary>
    internal sealed class Json : RefusingSerializer
    {
        /// <summary>Akka passes the settings of the serializer that this one replaces.</summary>
        public Json(ExtendedActorSystem system, Config _)
            : base(system, JsonId) { }
    }

    /// <summary>Replaces the serializer of any Protobuf type, ours or not.</summary>
    internal sealed class AnyProtobuf(ExtendedActorSystem system) : RefusingSerializer(system, ProtobufId);

    /// <summary>Replaces the serializer that would start an actor of any type that another node names.</summary>
    internal sealed class RemoteDeployment(ExtendedActorSystem system) : RefusingSerializer(system, RemoteDeploymentId);

    /// <summary>Replaces the serializer of Akka.Delivery, whose messages name types too.</summary>
    internal sealed class ReliableDelivery(ExtendedActorSystem system) : RefusingSerializer(system, ReliableDeliveryId);
}
