using System.Collections;
using System.Runtime.Serialization;
using Akka.TestKit.Xunit2;
using Cluster.Messages;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Cluster.Node.Tests.Wire;

/// <summary>The bytes that nodes exchange and that journals keep.</summary>
public sealed class WireSerializerTests() : TestKit(WireSerializer.Hocon)
{
    /// <summary>Spelled out here, because journals hold it and so it must never change.</summary>
    private const int SerializerId = 7101;

    private static IEnumerable<IMessage> EveryMessage => WireSerializer.Messages.Values.Select(Filled);

    [Fact]
    public void EveryMessageComesBackEqual()
    {
        Assert.All(EveryMessage, message =>
        {
            var serializer = Assert.IsType<WireSerializer>(Sys.Serialization.FindSerializerFor(message));
            byte[] bytes = serializer.ToBinary(message);
            Assert.Equal(message, Sys.Serialization.Deserialize(bytes, SerializerId, serializer.Manifest(message)));
        });
    }

    /// <summary>
    /// Each line of stored.tsv is a message as some release wrote it, with what it meant. Add a line for a new message
    /// or field, and never change one: journals hold these bytes.
    /// </summary>
    [Fact]
    public void StoredBytesKeepTheirMeaning()
    {
        string path = Path.Combine(Checkout.Root, "tests", "Cluster.Node.Tests", "Wire", "stored.tsv");
        StoredMessage[] stored = [.. File.ReadLines(path).Select(StoredMessage.Parse)];
        Assert.All(stored, message =>
        {
            object read = Sys.Serialization.Deserialize(Convert.FromHexString(message.Hex), SerializerId, message.Name);
            Assert.Equal(message.Json, read.ToString());
        });

        IEnumerable<StoredMessage> missing = EveryMessage.Select(StoredMessage.Of).Except(stored);
        string[] missingLines = [.. missing.Select(message => message.ToLine()).Order(StringComparer.Ordinal)];
        Assert.True(missingLines.Length == 0, $"Add to stored.tsv:\n{string.Join('\n', missingLines)}\n");
    }

    [Fact]
    public void NoOtherTypeIsSent()
    {
        object[] others = [new Uri("http://localhost"), new Google.Protobuf.WellKnownTypes.Empty()];
        Assert.All(others, other =>
            Assert.Throws<SerializationException>(() => Sys.Serialization.FindSerializerFor(other).ToBinary(other))
        );
    }

    [Theory]
    [InlineData(1, "System.Version")]
    [InlineData(2, "Google.Protobuf.WellKnownTypes.Empty, Google.Protobuf")]
    [InlineData(SerializerId, "System.Version")]
    public void NoTypeNamedOnTheWireIsBuilt(int serializer, string manifest) =>
        Assert.Throws<SerializationException>(() => Sys.Serialization.Deserialize([], serializer, manifest));

    /// <summary>A message in which every field has a value that is not its default.</summary>
    private static IMessage Filled(MessageDescriptor descriptor)
    {
        IMessage message = descriptor.Parser.ParseFrom([]);
        foreach (FieldDescriptor field in descriptor.Fields.InDeclarationOrder())
        {
            object value = field.FieldType switch
            {
                FieldType.Message => Filled(field.MessageType),
                FieldType.Enum => Enum.ToObject(field.EnumType.ClrType, 2),
                FieldType.String => $"é{field.FieldNumber}",
                FieldType.Bytes => ByteString.CopyFrom(0, 255),
                FieldType.Bool => true,
                FieldType.Double => field.FieldNumber + 0.5,
                FieldType.Int64 => (1L << 40) + field.FieldNumber,
                _ => (object)field.FieldNumber,
            };
            if (field.IsRepeated)
            {
                ((IList)field.Accessor.GetValue(message)).Add(value);
            }
            else
            {
                field.Accessor.SetValue(message, value);
            }
        }

        return message;
    }

    /// <summary>One line of stored.tsv: a message's name, its bytes, and its meaning.</summary>
    private sealed record StoredMessage(string Name, string Hex, string Json)
    {
        public static StoredMessage Parse(string line)
        {
            string[] columns = line.Split('\t');
            return new StoredMessage(columns[0], columns[1], columns[2]);
        }

        public static StoredMessage Of(IMessage message) =>
            new(message.Descriptor.Name, Convert.ToHexString(message.ToByteArray()), $"{message}");

        public string ToLine() => $"{Name}\t{Hex}\t{Json}";
    }
}
