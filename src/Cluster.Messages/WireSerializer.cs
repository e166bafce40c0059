using System.Collections.Frozen;
using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Cluster.Messages;

/// <summary>
/// Writes our Protobuf messages for the wire and the journal. Akka keeps two things beside a message's bytes: the
/// serializer's <see cref="Id"/>, and a manifest, which here is the message's name in its .proto file. Only those names
/// are ever turned into objects. Journals outlive releases, so neither the id nor a name may change.
/// </summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    public const int Id = 7101;

    /// <summary>Every message that may be sent or stored, by name.</summary>
    public static FrozenDictionary<string, MessageDescriptor> Messages { get; } = ListMessages();

    /// <summary>
    /// The Akka settings that bind each of our types to this serializer, and put a <see cref="RefusingSerializer"/> in
    /// the place of each that would build any type.
    /// </summary>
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
                {{string.Join('\n', Messages.Values.Select(BindingOf))}}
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

    private static FrozenDictionary<string, MessageDescriptor> ListMessages()
    {
        // A new .proto file is added here.
        FileDescriptor[] files =
        [
            CommonReflection.Descriptor,
            OwnersReflection.Descriptor,
            JobsReflection.Descriptor,
            JobEventsReflection.Descriptor,
        ];
        return files.SelectMany(file => file.MessageTypes).ToFrozenDictionary(message => message.Name);
    }

    private static string BindingOf(MessageDescriptor message) => $"\"{NameOf(message.ClrType)}\" = mtc";

    private static string NameOf(Type type) => $"{type.FullName}, {type.Assembly.GetName().Name}";
}
