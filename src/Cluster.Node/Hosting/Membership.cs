using Akka.Actor;
using Akka.Cluster;
using Cluster.Engine;
using Cluster.Node.Networking;
using Cluster.Node.Storage;
using AkkaCluster = Akka.Cluster.Cluster;

namespace Cluster.Node.Hosting;

/// <summary>
/// Gets a node into its cluster. A worker keeps trying the addresses that it was given. A core node on SQLite is the
/// only one, and starts the cluster. A core node on PostgreSQL also tries those that the database knows, and starts
/// a cluster only if the database agrees that there is none. A cluster that was replaced in that way gives up.
/// </summary>
internal sealed class Membership(ActorSystem system, NodeSettings node, Database? database)
{
    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(2);

    private readonly AkkaCluster _cluster = AkkaCluster.Get(system);
    private volatile bool _replaced;

    public NodeAddress Self => NodeAddress.Of(_cluster.SelfAddress);

    public IReadOnlyCollection<Member> Members => _cluster.State.Members;

    /// <summary>False once this node was voted out, no core node is left, or another cluster has the database.</summary>
    public bool IsUseful =>
        !_replaced
        && !_cluster.IsTerminated
        && IsMember
        && Members.Any(member => member.HasRole(NodeSettings.CoreRole));

    private long Id => _cluster.SelfUniqueAddress.Uid;

    private bool IsMember =>
        Members.Any(member => member.UniqueAddress == _cluster.SelfUniqueAddress && member.Status != MemberStatus.Down);

    public bool IsReachable(Member member) => !_cluster.State.Unreachable.Contains(member);

    public async Task JoinAsync(CancellationToken cancellation)
    {
        for (int round = 0; !await TryJoinAsync(cancellation); round++)
        {
            if (round == 1)
            {
                node.Log.Info(
                    $"Waiting for {(node.Join.Count > 0 ? $"a node at {string.Join(" or ", node.Join)}" : "the other core nodes")}. Either all nodes have --tls from one authority, or none has."
                );
            }

            await Task.Delay(100, cancellation);
        }

        if (
            database is not null
            && Members.Any(member =>
                member.HasRole(NodeSettings.CoreRole) && !member.HasRole(AkkaSetup.DatabaseRolePrefix + database.Id)
            )
        )
        {
            throw new MtcException(
                $"The core nodes of that cluster do not use {database.Description}. Give every core node the same PostgreSQL `--database`, or join with `--role worker`."
            );
        }

        await AnnounceAsync();
    }

    /// <summary>Tells core nodes that start later that the cluster lives.</summary>
    public Task AnnounceAsync() =>
        IgnoreOutageAsync(async postgres =>
        {
            if (
                !await postgres.AnnounceAsync(
                    Self.ToString(),
                    Id,
                    [Id, .. Members.Select(member => (long)member.UniqueAddress.Uid)]
                )
            )
            {
                _replaced = true;
            }
        });

    public Task WithdrawAsync() => IgnoreOutageAsync(postgres => postgres.WithdrawAsync(Id));

    private async Task IgnoreOutageAsync(Func<PostgresDatabase, Task> use)
    {
        try
        {
            // A connection whose packets are lost would hold the caller for most of a minute.
            await (database is PostgresDatabase postgres ? use(postgres).WaitAsync(AnswerTime) : Task.CompletedTask);
        }
        catch (Exception e) when (RefusedException.IsTransient(e))
        {
            // Every caller comes back soon, or leaves a row that goes stale by itself.
        }
    }

    private async Task<bool> TryJoinAsync(CancellationToken cancellation)
    {
        List<string> cores = [];
        await IgnoreOutageAsync(async postgres => cores = await postgres.OtherCoresAsync(Self.ToString()));
        Address[] others =
        [
            .. (await NodeAddress.ResolveAsync(node.Join, cancellation))
                .Concat(cores.Select(NodeAddress.TryParse).OfType<NodeAddress>())
                .Where(address => address != Self)
                .Distinct()
                .Select(address => address.ToAkka(_cluster.SelfAddress)),
        ];
        if (others.Length > 0 && await TryJoinAsync(() => _cluster.JoinSeedNodes(others), AnswerTime, cancellation))
        {
            return true;
        }

        bool mayFound = database is SqliteDatabase;
        await IgnoreOutageAsync(async postgres => mayFound = await postgres.TryFoundAsync(Self.ToString(), Id));
        return mayFound && await TryJoinAsync(() => _cluster.Join(_cluster.SelfAddress), 4 * AnswerTime, cancellation);
    }

    private async Task<bool> TryJoinAsync(Action join, TimeSpan patience, CancellationToken cancellation)
    {
        if (!IsMember)
        {
            join();
        }

        for (
            TimeSpan deadline = system.Scheduler.MonotonicClock + patience;
            !IsMember && system.Scheduler.MonotonicClock < deadline;

        )
        {
            await Task.Delay(10, cancellation);
        }

        return IsMember;
    }
}
