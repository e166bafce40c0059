using System.Security.Cryptography.X509Certificates;
using Akka.Actor;
using Akka.Cluster.Hosting;
using Akka.Cluster.Hosting.SBR;
using Akka.Configuration;
using Akka.Event;
using Akka.Hosting;
using Akka.Persistence.Sql;
using Akka.Remote.Hosting;
using Cluster.Messages;
using Cluster.Node.Networking;
using Cluster.Node.Security;
using Cluster.Node.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Cluster.Node.Hosting;

/// <summary>
/// Makes a node's actor system with Akka.Hosting. What depends on the node's settings is given here as typed options.
/// The constant settings that have no such option are in <c>node.conf</c> and <c>persistence.conf</c>.
/// </summary>
internal static class AkkaSetup
{
    /// <summary>A frame has room for a chunk and whatever is sent with it.</summary>
    private const int FrameBytes = 2 * Limits.ChunkBytes;

    private const int SocketBufferBytes = 2 * FrameBytes;

    /// <summary>How much later than usual a node's heartbeat may be before the node counts as unreachable.</summary>
    private static readonly TimeSpan AcceptableHeartbeatPause = TimeSpan.FromSeconds(5);

    /// <summary>
    /// The settings of the journal and the snapshots. They also need <see cref="Database.JournalSetup"/>.
    /// </summary>
    public static Config Persistence =>
        ReadResource("persistence.conf").WithFallback(SqlPersistence.DefaultConfiguration);

    /// <summary>
    /// Starts an actor system that listens for other nodes, but has not joined them. The caller must terminate it.
    /// <paramref name="database"/> is null unless the node is a core node.
    /// </summary>
    public static ActorSystem CreateSystem(NodeSettings node, Database? database)
    {
        var services = new ServiceCollection();
        services.AddSingleton(node.LoggerFactory);
        services.AddAkka(NodeAddress.SystemName, akka => Configure(akka, node, database));

        // Akka.Hosting's hosted service is not started. It ends the process along with the actor system, whereas a node
        // that loses its cluster makes a new actor system and joins again.
        return services.BuildServiceProvider().GetRequiredService<ActorSystem>();
    }

    private static void Configure(AkkaConfigurationBuilder akka, NodeSettings node, Database? database)
    {
        akka.ConfigureLoggers(loggers => ConfigureLogging(loggers, node));
        akka.WithRemoting(RemotingOptions(node));
        akka.WithClustering(ClusteringOptions(node, database));
        akka.AddHocon(ReadResource("node.conf"), HoconAddMode.Prepend);
        akka.AddHocon(WireSerializer.Hocon, HoconAddMode.Prepend);
        if (database is not null)
        {
            akka.AddHocon(Persistence, HoconAddMode.Append);
            akka.AddSetup(database.JournalSetup);
        }
    }

    private static void ConfigureLogging(LoggerConfigBuilder loggers, NodeSettings node)
    {
        loggers.ClearLoggers();
        loggers.AddLogger<ActorLogger>();
        loggers.LogLevel = node.IsEmbedded ? LogLevel.ErrorLevel : LogLevel.InfoLevel;

        // Messages are lost whenever an entity moves or a node leaves, and their senders repeat them.
        loggers.DeadLetterOptions = new DeadLetterOptions { ShouldLog = TriStateValue.None, LogDuringShutdown = false };
    }

    private static RemoteOptions RemotingOptions(NodeSettings node)
    {
        var options = new RemoteOptions
        {
            // An IPv6 address is bound without its brackets, and advertised with them.
            HostName = node.Listen.Host.Trim('[', ']'),
            Port = node.Listen.Port,
            PublicHostName = node.PublicAddress.Host,
            PublicPort = node.Advertise?.Port,
            MaxFrameSize = FrameBytes,
            SendBufferSize = SocketBufferBytes,
            ReceiveBufferSize = SocketBufferBytes,
            EnableSsl = node.Certificate is not null,
        };
        if (node.Certificate is not null)
        {
            options.Ssl = MutualTls(node.Certificate);
        }

        return options;
    }

    private static ClusterOptions ClusteringOptions(NodeSettings node, Database? database)
    {
        List<string> roles = [];
        if (node.IsCore)
        {
            roles.Add(NodeRoles.Core);
            roles.Add(NodeRoles.UserOf(database!));
        }

        if (node.IsWorker)
        {
            roles.Add(NodeRoles.Worker);
        }

        return new ClusterOptions
        {
            Roles = [.. roles],
            LogInfo = false,
            FailureDetector = new PhiAccrualFailureDetectorOptions
            {
                AcceptableHeartbeatPause = AcceptableHeartbeatPause,
            },

            // When nodes lose contact, the side with most core nodes goes on. The others stop, and then join again.
            SplitBrainResolver = new KeepMajorityOption { Role = NodeRoles.Core },
        };
    }

    /// <summary>
    /// Akka's own check would trust every authority that the machine does. Ours replaces it, for the node that calls
    /// and for the one that answers. It compares no host names, because a pod's address is not known when it is
    /// certified.
    /// </summary>
    private static SslOptions MutualTls(NodeCertificate certificate) =>
        new()
        {
            X509Certificate = certificate.Own,
            RequireMutualAuthentication = true,
            CustomValidator = (theirs, _, peer, _, log) => AcceptPeer(certificate.Trust, theirs, peer, log),
        };

    private static bool AcceptPeer(
        TrustedAuthorities trust,
        X509Certificate2? certificate,
        string peer,
        ILoggingAdapter log
    )
    {
        string? objection = trust.WhyNotTrusted(certificate);
        if (objection is not null)
        {
            // The port changes with every attempt. Without it, the log can leave out repeats.
            log.Warning("Refused the node at {0}: its certificate {1}.", HostOf(peer), objection);
        }

        return objection is null;
    }

    /// <summary>The host in <c>HOST:PORT</c> or <c>PROTOCOL://SYSTEM@HOST:PORT</c>.</summary>
    private static string HostOf(string peer)
    {
        int start = peer.IndexOf('@') + 1;
        int end = Math.Max(start, peer.LastIndexOf(':'));
        return peer[start..end];
    }

    private static Config ReadResource(string name) =>
        ConfigurationFactory.FromResource(name, typeof(AkkaSetup).Assembly);
}
