using System.Collections.Frozen;
using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Cluster.Messages;

/// <summary>
/// Writes our messages for the wire and the journal. The manifest is the message's name in its .proto file, and
/// only those names are ever turned into objects. Journals keep both the manifests and <see cref="Id"/>.
/// </summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    public const int Id = 7101;

    public static FrozenDictionary<string, MessageDescriptor> Messages { get; } =
        new[]
        {
            CommonReflection.Descriptor,
            OwnersReflection.Descriptor,
            JobsReflection.Descriptor,
            JobEventsReflection.Descriptor,
        }
            .SelectMany(file => file.MessageTypes)
            .ToFrozenDictionary(message => message.Name);

    /// <summary>Binds each of our types by name, and replaces the serializers that build whatever type the wire names.</summary>
    public static string Hocon =>
        $$"""
            akka.actor {
              serializers {
                mtc = "{{NameOf(typeof(WireSerializer))}}"
                json = "{{NameOf(typeof(RefusingSerializer.Json))}}"
                proto = "{{NameOf(typeof(RefusingSerializer.AnyProtobuf))}}"
                daemon-create = "{{NameOf(typeof(RefusingSerializer.RemoteDeployment))}}"
                reliable-delivery = "{{NameOf(typeof(RefusingSerializer.ReliableDelivery))}}"
              }
              serialization-bindings {
                {{string.Join('\n', Messages.Values.Select(message => $"\"{NameOf(message.ClrType)}\" = mtc"))}}
              }
            }
            """;

    public override int Identifier => Id;

    public override string Manifest(object o) => ((IMessage)o).Descriptor.Name;

    public override byte[] ToBinary(object obj) => ((IMessage)obj).ToByteArray();

    public override object FromBinary(byte[] bytes, string manifest) =>
        Messages.TryGetValue(manifest, out MessageDescriptor? message)
            ? message.Parser.ParseFrom(bytes)
            : throw new SerializationException($"This mtc knows no message '{manifest}'. Upgrade every node.");

    private static string NameOf(Type type) => $"{type.FullName}, {type.Assembly.GetName().Name}";
}
