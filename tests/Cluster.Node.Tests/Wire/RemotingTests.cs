using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.TestKit.Xunit2;
using Cluster.Messages;
using Cluster.Node.Hosting;
using Cluster.Node.Networking;

namespace Cluster.Node.Tests.Wire;

/// <summary>An actor system that is set up as a node's is.</summary>
public sealed class RemotingTests()
    : TestKit(
        ActorSystem.Create(
            NodeAddress.SystemName,
            AkkaSetup.For(new NodeSettings("", 1) { Core = false, Embedded = true }, null)
        )
    )
{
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
        IActorRef target = await other
            .ActorSelection(TestActor.Path.ToStringWithAddress(((ExtendedActorSystem)Sys).Provider.DefaultAddress))
            .ResolveOne(TimeSpan.FromMinutes(1));

        foreach (
            object message in new object[] { new Version(1, 2), new Google.Protobuf.WellKnownTypes.Empty(), new Ack() }
        )
        {
            target.Tell(message, ActorRefs.NoSender);
        }

        // Messages keep their order, so the other two were dropped.
        await ExpectMsgAsync<Ack>(TimeSpan.FromMinutes(1));
    }

    /// <summary>Fails when a new version of Akka brings a serializer that nobody has looked at.</summary>
    [Fact]
    public void EverySerializerIsOursOrForAkkasOwnMessages()
    {
        string[] akkas =
        [
            .. Sys
                .Settings.Config.GetConfig("akka.actor.serializers")
                .AsEnumerable()
                .Where(serializer =>
                    !serializer.Value.GetString().EndsWith(", Cluster.Messages", StringComparison.Ordinal)
                )
                .Select(serializer => serializer.Key)
                .Order(StringComparer.Ordinal),
        ];

        Assert.Equal(
            "akka-cluster akka-containers akka-data-replication akka-misc akka-replicated-data akka-sharding akka-singleton akka-system-msg bytes primitive",
            string.Join(' ', akkas)
        );
        Assert.All([1, 2, 3, 36], id =>
            Assert.StartsWith(
                "Refused",
                Assert.Throws<SerializationException>(() => Sys.Serialization.Deserialize([], id, "")).Message,
                StringComparison.Ordinal
            )
        );
    }
}
