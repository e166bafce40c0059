using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.TestKit.Xunit2;
using Cluster.Messages;
using Cluster.Node.Hosting;

namespace Cluster.Node.Tests.Wire;

/// <summary>What other actor systems can get through to one that is set up as a node's is.</summary>
public sealed class RemotingTests()
    : TestKit(AkkaSetup.CreateSystem(new NodeSettings("", 1) { IsCore = false, IsEmbedded = true }, database: null))
{
    /// <summary>
    /// The ids of Akka's serializers for JSON, any Protobuf, remote deployment and reliable delivery.
    /// </summary>
    private static readonly int[] ReplacedSerializers = [1, 2, 3, 36];

    /// <summary>The ids of those that Akka.Hosting brings for publish-subscribe, cluster clients and streams.</summary>
    private static readonly int[] UnusedSerializers = [9, 15, 30];

    [Fact]
    public async Task OfWhatAnotherSystemSendsOnlyOurMessagesArrive()
    {
        // It has Akka's usual serializers, and ours for one message.
        using var other = ActorSystem.Create(
            "other",
            ConfigurationFactory.ParseString(
                """
                akka.actor.provider = remote
                akka.loglevel = OFF
                akka.remote.dot-netty.tcp { hostname = 127.0.0.1, port = 0 }
                akka.actor.serializers.mtc = "Cluster.Messages.WireSerializer, Cluster.Messages"
                akka.actor.serialization-bindings { "Cluster.Messages.Ack, Cluster.Messages" = mtc }
                """
            )
        );
        Address ownAddress = ((ExtendedActorSystem)Sys).Provider.DefaultAddress;
        string path = TestActor.Path.ToStringWithAddress(ownAddress);
        IActorRef target = await other.ActorSelection(path).ResolveOne(TimeSpan.FromMinutes(1));

        target.Tell(new Version(1, 2), ActorRefs.NoSender);
        target.Tell(new Google.Protobuf.WellKnownTypes.Empty(), ActorRefs.NoSender);
        target.Tell(new Ack(), ActorRefs.NoSender);

        // Messages keep their order, so the other two were dropped.
        await ExpectMsgAsync<Ack>(TimeSpan.FromMinutes(1));
    }

    /// <summary>Fails when a new version of Akka brings a serializer that nobody has looked at.</summary>
    [Fact]
    public void EverySerializerIsOursOrForAkkasOwnMessages()
    {
        Config serializers = Sys.Settings.Config.GetConfig("akka.actor.serializers");
        IEnumerable<string> notOurs = serializers
            .AsEnumerable()
            .Where(serializer => !serializer.Value.GetString().EndsWith(", Cluster.Messages", StringComparison.Ordinal))
            .Select(serializer => serializer.Key);

        string[] reviewed =
        [
            "akka-cluster",
            "akka-containers",
            "akka-data-replication",
            "akka-misc",
            "akka-replicated-data",
            "akka-sharding",
            "akka-singleton",
            "akka-system-msg",
            "bytes",
            "primitive",
        ];
        Assert.Equal(reviewed, notOurs.Order(StringComparer.Ordinal));
        Assert.All(ReplacedSerializers, id =>
            Assert.StartsWith("Refused", FailureToRead(id), StringComparison.Ordinal)
        );
        Assert.All(UnusedSerializers, id =>
            Assert.StartsWith("Cannot find serializer", FailureToRead(id), StringComparison.Ordinal)
        );
    }

    private string FailureToRead(int serializerId) =>
        Assert.Throws<SerializationException>(() => Sys.Serialization.Deserialize([], serializerId, "")).Message;
}
