using Akka.Actor;
using Akka.Cluster.Sharding;
using Cluster.Node.Jobs;
using Cluster.Node.Owners;
using Cluster.Node.Storage;

namespace Cluster.Node.Hosting;

/// <summary>Spreads owners and jobs over the core nodes.</summary>
internal static class Regions
{
    private const string Owners = "owners";
    private const string Jobs = "jobs";

    // Every node of a cluster must agree on this.
    private const int Shards = 64;

    /// <summary>Hosts entities if there is a <paramref name="store"/>, and otherwise only passes messages to them.</summary>
    public static async Task<JobServices> StartAsync(ActorSystem system, ChunkStore? store, NodeSettings node)
    {
        var sharding = ClusterSharding.Get(system);
        var services = new TaskCompletionSource<JobServices>();
        Task<IActorRef> Start(string name)
        {
            var extractor = HashCodeMessageExtractor.Create(Shards, _ => null);
            return store is null
                ? sharding.StartProxyAsync(name, NodeSettings.CoreRole, extractor)
                : sharding.StartAsync(
                    name,
                    id => EntityProps(id, () => services.Task.Result, store, node.LentParts, node.PartsFolder),
                    ClusterShardingSettings.Create(system),
                    extractor,
                    ShardAllocationStrategy.LeastShardAllocationStrategy(absoluteLimit: 8, relativeLimit: 0.25),
                    PersistentEntity.StopMessage
                );
        }

        IActorRef[] regions = await Task.WhenAll(Start(Owners), Start(Jobs));
        services.SetResult(new JobServices(new Entities(regions[0], regions[1])) { Retention = node.Retention });
        if (store is not null && !node.Embedded)
        {
            system.ActorOf(Props.Create<Retention>(await services.Task, store));
        }

        return await services.Task;
    }

    /// <summary>The services are given late, because they name the regions that make the entities.</summary>
    public static Props EntityProps(
        string id,
        Func<JobServices> services,
        ChunkStore store,
        IReadOnlyDictionary<string, string> lentParts,
        string scratchFolder
    ) =>
        id switch
        {
            Entities.CatalogId => Props.Create<Catalog>(services()),
            _ when id.StartsWith(Entities.JobPrefix, StringComparison.Ordinal) => Props.Create<JobCoordinator>(
                id,
                services(),
                store
            ),
            _ when id.StartsWith(Entities.ModelPrefix, StringComparison.Ordinal) => Props.Create<ModelOwner>(id),
            _ => Props.Create<PartOwner>(id, store, lentParts.GetValueOrDefault(id, ""), scratchFolder),
        };
}
