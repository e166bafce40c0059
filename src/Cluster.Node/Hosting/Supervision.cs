using Akka.Actor;
using Akka.Cluster.Sharding;

namespace Cluster.Node.Hosting;

/// <summary>
/// Says what becomes of an actor that throws. It is restarted, alone and as often as it takes, because no actor's
/// memory holds anything that cannot be had again. Expected failures, such as an outage of the database, travel as
/// replies, so an exception that gets this far is a bug, and Akka logs it. The shard regions and their coordinators,
/// which are the cluster's only singletons, are Akka's own actors, and Akka restarts them itself.
/// </summary>
internal sealed class Supervision : SupervisorStrategyConfigurator
{
    /// <summary>
    /// For owners, coordinators and the catalog. A restarted entity recovers from the journal, and whoever asked it
    /// asks again. One that is stopped is started anew by its next message.
    /// </summary>
    public static SupervisorStrategy ForEntities() => new ShardSupervisionStrategy(Decide);

    /// <summary>
    /// For the top-level actors; <c>node.conf</c> gives it to their guardian. A restarted worker has lost its tasks,
    /// which go to others when their leases run out. The retention sweeper simply begins again. If the listener of
    /// <see cref="ClusterView"/> fails, the node takes its cluster for lost, and joins again.
    /// </summary>
    public override SupervisorStrategy Create() => new OneForOneStrategy(Decide);

    private static Directive Decide(Exception failure) =>
        failure switch
        {
            // An actor that cannot be constructed would fail again at once, in an endless loop.
            ActorInitializationException => Directive.Stop,

            // These are Akka's ways of ending an actor on purpose.
            ActorKilledException or DeathPactException => Directive.Stop,
            _ => Directive.Restart,
        };
}
