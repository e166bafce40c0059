using Akka.Actor;
using Akka.Cluster;
using Cluster.Engine;
using Cluster.Node.Networking;
using Cluster.Node.Storage;
using AkkaCluster = Akka.Cluster.Cluster;

namespace Cluster.Node.Hosting;

/// <summary>
/// Gets a node into its cluster, and notices when it has lost it. A worker keeps trying the addresses that it was
/// given. A core node on SQLite is the only one, and starts the cluster.
/// <para>
/// Core nodes on PostgreSQL find each other in the database, where each renews a row as a heartbeat. Such a node starts
/// a new cluster only if all those rows are stale, which deletes them. If their cluster was merely cut off, it learns
/// from that that it was replaced, and gives up. So two clusters never last over one journal.
/// </para>
/// </summary>
internal sealed class Membership(ActorSystem system, NodeSettings node, Database? database)
{
    private static readonly TimeSpan JoinTimeout = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan FoundingTimeout = TimeSpan.FromSeconds(8);
    private static readonly TimeSpan PauseBetweenAttempts = TimeSpan.FromMilliseconds(100);

    /// <summary>Without it, a connection whose packets are lost would hold its caller for most of a minute.</summary>
    private static readonly TimeSpan DatabaseTimeout = TimeSpan.FromSeconds(2);

    private readonly AkkaCluster _cluster = AkkaCluster.Get(system);
    private volatile bool _wasReplaced;

    /// <summary>Whether the heartbeat found that another cluster has taken over the database.</summary>
    public bool WasReplaced => _wasReplaced;

    public ClusterView View { get; } = new(system);

    public NodeAddress Self => NodeAddress.Of(_cluster.SelfAddress);

    /// <summary>True once this node was voted out, no core node is left, or another cluster has the database.</summary>
    public bool IsLost => IsLostIn(View.Current);

    /// <summary>Tells this membership from the node's earlier and later ones at the same address.</summary>
    private long Id => _cluster.SelfUniqueAddress.Uid;

    /// <summary>Tries until the node is a member.</summary>
    /// <exception cref="MtcException">The cluster's core nodes use another database than this one.</exception>
    public async Task JoinAsync(CancellationToken cancellation)
    {
        int failedAttempts = 0;
        while (!await TryJoinAsync(cancellation))
        {
            // One failure is usual when nodes start together, so only the second is worth a word.
            failedAttempts++;
            if (failedAttempts == 2)
            {
                string awaited =
                    node.Join.Count > 0 ? $"a node at {string.Join(" or ", node.Join)}" : "the other core nodes";
                node.Log.WaitingForCluster(awaited);
            }

            await Task.Delay(PauseBetweenAttempts, cancellation);
        }

        CheckSharedDatabase();
        await RenewHeartbeatAsync();
    }

    /// <summary>Returns true as soon as <see cref="IsLost"/> is, or false when the time is up.</summary>
    public Task<bool> WaitForLossAsync(TimeSpan timeout, CancellationToken cancellation) =>
        View.WaitUntilAsync(IsLostIn, timeout, cancellation);

    /// <summary>Tells core nodes that start later that the cluster lives, and finds out if it was replaced.</summary>
    public Task RenewHeartbeatAsync() =>
        TryPostgresAsync(async postgres =>
        {
            long[] memberships = [Id, .. View.Current.Members.Select(member => (long)member.UniqueAddress.Uid)];
            bool clusterIsKnown = await postgres.AnnounceAsync(Self.ToString(), Id, memberships);
            if (!clusterIsKnown)
            {
                _wasReplaced = true;
            }
        });

    /// <summary>Deletes this node's heartbeat, so that the next node need not wait for it to go stale.</summary>
    public Task WithdrawAsync() => TryPostgresAsync(postgres => postgres.WithdrawAsync(Id));

    private bool IsMemberOf(ClusterSnapshot cluster) =>
        cluster.Members.Any(member =>
            member.UniqueAddress == _cluster.SelfUniqueAddress && member.Status != MemberStatus.Down
        );

    private bool IsLostIn(ClusterSnapshot cluster)
    {
        bool hasCoreNode = cluster.Members.Any(member => member.HasRole(NodeRoles.Core));
        return _wasReplaced || _cluster.IsTerminated || !IsMemberOf(cluster) || !hasCoreNode;
    }

    private void CheckSharedDatabase()
    {
        if (database is null)
        {
            return;
        }

        IEnumerable<Member> coreNodes = View.Current.Members.Where(member => member.HasRole(NodeRoles.Core));
        if (!coreNodes.All(member => member.HasRole(NodeRoles.UserOf(database))))
        {
            throw new MtcException(
                $"The core nodes of that cluster do not use {database.Description}. "
                    + "Give every core node the same PostgreSQL `--database`, or join with `--role worker`."
            );
        }
    }

    /// <summary>Asks the other nodes to let this one in, and failing that starts a cluster if it may.</summary>
    private async Task<bool> TryJoinAsync(CancellationToken cancellation)
    {
        Address[] seeds = await FindSeedNodesAsync(cancellation);
        if (seeds.Length > 0 && await RequestAsync(() => _cluster.JoinSeedNodes(seeds), JoinTimeout, cancellation))
        {
            return true;
        }

        if (!await MayStartClusterAsync())
        {
            return false;
        }

        // In Akka, a node starts a cluster by joining itself.
        return await RequestAsync(() => _cluster.Join(_cluster.SelfAddress), FoundingTimeout, cancellation);
    }

    /// <summary>The other nodes that the user named, and the core nodes that the database knows.</summary>
    private async Task<Address[]> FindSeedNodesAsync(CancellationToken cancellation)
    {
        List<string> recorded = [];
        await TryPostgresAsync(async postgres => recorded = await postgres.OtherCoresAsync(Self.ToString()));
        IEnumerable<NodeAddress> fromDatabase = recorded.Select(NodeAddress.TryParse).OfType<NodeAddress>();
        IEnumerable<NodeAddress> fromUser = await NodeAddress.ResolveAllAsync(node.Join, cancellation);
        IEnumerable<NodeAddress> others = fromUser.Union(fromDatabase).Where(address => address != Self);
        return [.. others.Select(address => address.ToAkka(_cluster.SelfAddress))];
    }

    private async Task<bool> MayStartClusterAsync()
    {
        if (database is SqliteDatabase)
        {
            return true;
        }

        bool granted = false;
        await TryPostgresAsync(async postgres => granted = await postgres.TryFoundClusterAsync(Self.ToString(), Id));
        return granted;
    }

    /// <summary>
    /// Asks to join, unless an earlier request has succeeded, and returns whether the node is a member.
    /// </summary>
    private Task<bool> RequestAsync(Action join, TimeSpan timeout, CancellationToken cancellation)
    {
        if (!IsMemberOf(View.Current))
        {
            join();
        }

        return View.WaitUntilAsync(IsMemberOf, timeout, cancellation);
    }

    /// <summary>Does nothing unless the node uses PostgreSQL, and gives up quietly if that does not answer.</summary>
    private async Task TryPostgresAsync(Func<PostgresDatabase, Task> use)
    {
        if (database is not PostgresDatabase postgres)
        {
            return;
        }

        try
        {
            await use(postgres).WaitAsync(DatabaseTimeout);
        }
        catch (Exception e) when (RefusedException.IsTransient(e))
        {
            // Every caller comes back soon, or leaves a row that goes stale by itself.
        }
    }
}
