using Akka.Actor;
using Akka.Cluster.Sharding;
using Cluster.Node.Jobs;
using Cluster.Node.Owners;
using Cluster.Node.Storage;

namespace Cluster.Node.Hosting;

/// <summary>
/// Starts the two shard regions through which a node reaches the cluster's entities: one for the owners of models and
/// parts, and one for the jobs and the catalog. Akka spreads their entities over the core nodes. A node that is only a
/// worker gets proxies, which pass messages on and host nothing.
/// </summary>
internal static class ShardRegions
{
    // Every node of a cluster must agree on the names and on the number of shards.
    private const string OwnersRegion = "owners";
    private const string JobsRegion = "jobs";
    private const int Shards = 64;

    // When core nodes come or go, shards move in rounds that are no larger than either of these.
    private const int MostShardsMovedAtOnce = 8;
    private const double LargestShareMovedAtOnce = 0.25;

    /// <summary>
    /// Call it once the node has joined, so that a node which the cluster must refuse never hosts an entity.
    /// <paramref name="store"/> is null unless the node is a core node.
    /// </summary>
    public static async Task<JobServices> StartAsync(ActorSystem system, ChunkStore? store, NodeSettings node)
    {
        // Entities need the services, which name the regions, which make the entities. So an entity that another node
        // calls for at once waits here for the moment until both regions have started.
        var started = new TaskCompletionSource<JobServices>();
        Props PropsOf(string id) =>
            EntityProps(id, () => started.Task.Result, store!, node.LentParts, node.PartsFolder);

        Task<IActorRef> StartRegionAsync(string name) =>
            store is null ? StartProxyAsync(system, name) : StartHostAsync(system, name, PropsOf);

        Task<IActorRef> owners = StartRegionAsync(OwnersRegion);
        Task<IActorRef> jobs = StartRegionAsync(JobsRegion);
        var services = new JobServices(new Entities(await owners, await jobs)) { Retention = node.Retention };
        started.SetResult(services);
        return services;
    }

    /// <summary>Chooses the actor for an entity by the form of its id.</summary>
    public static Props EntityProps(
        string id,
        Func<JobServices> services,
        ChunkStore store,
        IReadOnlyDictionary<string, string> lentParts,
        string scratchFolder
    )
    {
        if (id == Entities.CatalogId)
        {
            return Props.Create<Catalog>(services());
        }

        if (id.StartsWith(Entities.JobPrefix, StringComparison.Ordinal))
        {
            return Props.Create<JobCoordinator>(id, services(), store);
        }

        if (id.StartsWith(Entities.ModelPrefix, StringComparison.Ordinal))
        {
            return Props.Create<ModelOwner>(id);
        }

        return Props.Create<PartOwner>(id, store, lentParts.GetValueOrDefault(id, ""), scratchFolder);
    }

    /// <summary>
    /// Every message comes in an envelope that names its entity, so no id is extracted from any other.
    /// </summary>
    private static HashCodeMessageExtractor EnvelopesOnly() => HashCodeMessageExtractor.Create(Shards, _ => null);

    private static Task<IActorRef> StartProxyAsync(ActorSystem system, string name) =>
        ClusterSharding.Get(system).StartProxyAsync(name, NodeRoles.Core, EnvelopesOnly());

    private static Task<IActorRef> StartHostAsync(ActorSystem system, string name, Func<string, Props> entityProps)
    {
        var sharding = ClusterSharding.Get(system);
        ClusterShardingSettings settings = ClusterShardingSettings
            .Create(system)
            .WithSupervisorStrategy(Supervision.ForEntities());
        IShardAllocationStrategy allocation = ShardAllocationStrategy.LeastShardAllocationStrategy(
            MostShardsMovedAtOnce,
            LargestShareMovedAtOnce
        );
        return sharding.StartAsync(
            name,
            entityProps,
            settings,
            EnvelopesOnly(),
            allocation,
            PersistentEntity.StopMessage
        );
    }
}
