using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Akka.DistributedData;
using Akka.Event;
using Akka.Persistence.Sql;
using Akka.Remote.Transport.DotNetty;
using Cluster.Messages;
using Cluster.Node.Security;
using Cluster.Node.Storage;

namespace Cluster.Node.Hosting;

/// <summary>Every way in which our actor system differs from Akka's defaults.</summary>
internal static class AkkaSetup
{
    /// <summary>Core nodes carry their database's id as a role, so that each can see whether the others share it.</summary>
    public const string DatabaseRolePrefix = "database-";

    public static ActorSystemSetup For(NodeSettings node, Database? database)
    {
        string[] roles =
        [
            .. node.Core ? [NodeSettings.CoreRole, DatabaseRolePrefix + database!.Id] : Array.Empty<string>(),
            .. node.Worker ? [NodeSettings.WorkerRole] : Array.Empty<string>(),
        ];
        Config config = ConfigurationFactory
            .ParseString(
                $$"""
                {{WireSerializer.Hocon}}
                akka {
                  loggers = ["{{typeof(NodeLogger).FullName}}, mtc"]
                  loglevel = {{(node.Embedded ? "ERROR" : "INFO")}}
                  stdout-loglevel = OFF
                  stdout-logger-class = "{{typeof(NodeLogger.Silent).FullName}}, mtc"
                  logger-startup-timeout = 60s
                  log-dead-letters = off
                  log-dead-letters-during-shutdown = off
                  actor.provider = cluster

                  # Nothing here needs a finer clock, and each tick takes time from decoding.
                  scheduler.tick-duration = 50ms
                  coordinated-shutdown {
                    run-by-clr-shutdown-hook = off
                    run-by-actor-system-terminate = off
                  }
                  remote {
                    startup-timeout = 60s
                    retry-gate-closed-for = 1s
                    log-remote-lifecycle-events = off
                    dot-netty.tcp {
                      hostname = "{{node.Listen.Host.Trim('[', ']')}}"
                      public-hostname = "{{(node.Advertise ?? node.Listen).Host}}"
                      public-port = {{node.Advertise?.Port ?? 0}}
                      enable-ssl = {{(node.Certificate is null ? "off" : "on")}}
                      port = {{node.Listen.Port}}

                      # On Linux this would let a second node share the port, and take half of its connections.
                      tcp-reuse-addr = off
                      connection-timeout = 5s
                      maximum-frame-size = {{2 * Limits.ChunkBytes}}b
                      send-buffer-size = {{4 * Limits.ChunkBytes}}b
                      receive-buffer-size = {{4 * Limits.ChunkBytes}}b
                    }
                  }
                  cluster {
                    roles = [{{string.Join(", ", roles)}}]
                    log-info = off
                    gossip-interval = 500ms
                    leader-actions-interval = 250ms
                    periodic-tasks-initial-delay = 100ms
                    failure-detector.acceptable-heartbeat-pause = 5s

                    # The journal stops a coordinator that lingers on the losing side, so its successor need not wait long.
                    down-removal-margin = 1s

                    # Only core nodes vote. A node on the losing side stops, then joins again.
                    split-brain-resolver {
                      active-strategy = keep-majority
                      keep-majority.role = {{NodeSettings.CoreRole}}
                      stable-after = 5s

                      # Otherwise workers that vanish one after another would bring every node down.
                      down-all-when-unstable = off
                    }
                    sharding {
                      role = {{NodeSettings.CoreRole}}
                      state-store-mode = ddata
                      retry-interval = 250ms

                      # A core node that has just joined misses the first attempt.
                      updating-state-timeout = 2s

                      # The catalog wakes open jobs, and a job knows best when it is idle.
                      remember-entities = off
                      passivate-idle-entity-after = off
                    }
                  }
                }
                """
            )
            .WithFallback(ClusterSharding.DefaultConfig())
            .WithFallback(ClusterSingleton.DefaultConfig())
            .WithFallback(DistributedData.DefaultConfig());
        Setup?[] setups =
        [
            BootstrapSetup.Create().WithConfig(database is null ? config : config.WithFallback(Persistence)),
            database?.JournalSetup,
            MutualTls(node.Certificate),
            node.Log,
        ];
        return ActorSystemSetup.Create([.. setups.OfType<Setup>()]);
    }

    /// <summary>The journal and the snapshot store, which take their connections from <see cref="Database.JournalSetup"/>.</summary>
    public static Config Persistence =>
        ConfigurationFactory
            .ParseString(
                """
                akka.persistence {
                  journal.plugin = akka.persistence.journal.sql
                  journal.sql.circuit-breaker.reset-timeout = 3s
                  snapshot-store.plugin = akka.persistence.snapshot-store.sql
                  snapshot-store.sql.circuit-breaker.reset-timeout = 3s
                }
                """
            )
            .WithFallback(SqlPersistence.DefaultConfiguration);

    /// <summary>
    /// Akka's own check would trust every authority that the machine does. Ours replaces it, for the node that calls and
    /// for the one that answers. Host names are not compared, because a pod's address is not known when it is certified.
    /// </summary>
    private static DotNettySslSetup? MutualTls(NodeCertificate? certificate) =>
        certificate is null
            ? null
            : new(
                certificate.Own,
                suppressValidation: false,
                requireMutualAuthentication: true,
                customValidator: (theirs, _, peer, _, log) =>
                {
                    string? objection = certificate.Trust.Objection(theirs);
                    if (objection is not null)
                    {
                        // Without the port, which changes with every attempt, the log can leave out repeats.
                        log.Warning(
                            "Refused the node at {0}: its certificate {1}.",
                            peer[(peer.IndexOf('@') + 1)..Math.Max(peer.IndexOf('@') + 1, peer.LastIndexOf(':'))],
                            objection
                        );
                    }

                    return objection is null;
                }
            );
}
