using System.Collections;
using System.Runtime.Serialization;
using Akka.TestKit.Xunit2;
using Cluster.Messages;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Cluster.Node.Tests.Wire;

public sealed class WireSerializerTests() : TestKit(WireSerializer.Hocon)
{
    [Fact]
    public void EveryMessageComesBackEqual()
    {
        Assert.All(WireSerializer.Messages.Values.Select(Filled), message =>
        {
            var serializer = Assert.IsType<WireSerializer>(Sys.Serialization.FindSerializerFor(message));
            Assert.Equal(
                message,
                Sys.Serialization.Deserialize(serializer.ToBinary(message), 7101, serializer.Manifest(message))
            );
        });
    }

    /// <summary>
    /// Each line of the file is a message as some release wrote it, with what it meant. Add a line for a new message or
    /// field, and never change one: journals hold these bytes.
    /// </summary>
    [Fact]
    public void StoredBytesKeepTheirMeaning()
    {
        string[][] stored =
        [
            .. File.ReadLines(Path.Combine(Checkout.Root, "tests", "Cluster.Node.Tests", "Wire", "stored.tsv"))
                .Select(line => line.Split('\t')),
        ];
        Assert.All(stored, line =>
            Assert.Equal(
                line[2],
                Sys.Serialization.Deserialize(Convert.FromHexString(line[1]), 7101, line[0]).ToString()
            )
        );

        string[] missing =
        [
            .. WireSerializer
                .Messages.Values.Select(Filled)
                .Select(message =>
                    $"{message.Descriptor.Name}\t{Convert.ToHexString(message.ToByteArray())}\t{message}"
                )
                .Except(stored.Select(line => string.Join('\t', line)))
                .Order(StringComparer.Ordinal),
        ];
        Assert.True(missing.Length == 0, $"Add to stored.tsv:\n{string.Join('\n', missing)}\n");
    }

    [Fact]
    public void NoOtherTypeIsSent()
    {
        Assert.All(new object[] { new Uri("http://localhost"), new Google.Protobuf.WellKnownTypes.Empty() }, other =>
            Assert.Throws<SerializationException>(() => Sys.Serialization.FindSerializerFor(other).ToBinary(other))
        );
    }

    [Theory]
    [InlineData(1, "System.Version")]
    [InlineData(2, "Google.Protobuf.WellKnownTypes.Empty, Google.Protobuf")]
    [InlineData(7101, "System.Version")]
    public void NoTypeNamedOnTheWireIsBuilt(int serializer, string manifest) =>
        Assert.Throws<SerializationException>(() => Sys.Serialization.Deserialize([], serializer, manifest));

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
}
