using Akka.Actor;
using Akka.Cluster;
using Cluster.Engine;
using Cluster.Node.Storage;
using AkkaCluster = Akka.Cluster.Cluster;

namespace Cluster.Node.Hosting;

/// <summary>
/// Gets a node into its cluster. A worker keeps trying the addresses that it was given. A core node on SQLite is the
/// only one, and starts the cluster. A core node on PostgreSQL also tries those that the database knows, and starts
/// a cluster only if the database agrees that there is none.
/// </summary>
internal sealed class Membership(ActorSystem system, NodeSettings node, Database? database)
{
    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(2);

    private readonly AkkaCluster _cluster = AkkaCluster.Get(system);

    public NodeAddress Self => NodeAddress.Of(_cluster.SelfAddress);

    public IReadOnlyCollection<Member> Members => _cluster.State.Members;

    /// <summary>False once this node was voted out, or no core node is left.</summary>
    public bool IsUseful => !_cluster.IsTerminated && IsMember && Members.Any(member => member.HasRole(NodeSettings.CoreRole));

    private bool IsMember => Members.Any(member => member.UniqueAddress == _cluster.SelfUniqueAddress && member.Status != MemberStatus.Down);

    public bool IsReachable(Member member) => !_cluster.State.Unreachable.Contains(member);

    public async Task JoinAsync(CancellationToken cancellation)
    {
        for (int round = 0; !await TryJoinAsync(cancellation); round++)
        {
            if (round == 1)
            {
                NodeLogger.Write("info", $"Waiting for {(node.Join.Count > 0 ? $"a node at {string.Join(" or ", node.Join)}" : "the other core nodes")}.");
            }

            await Task.Delay(100, cancellation);
        }

        if (database is not null && Members.Any(member => member.HasRole(NodeSettings.CoreRole) && !member.HasRole(AkkaSetup.DatabaseRolePrefix + database.Id)))
        {
            throw new MtcException($"The core nodes of that cluster do not use {database.Description}. Give every core node the same PostgreSQL `--database`, or join with `--role worker`.");
        }

        await AnnounceAsync();
    }

    /// <summary>Tells core nodes that start later that the cluster lives.</summary>
    public Task AnnounceAsync() => IgnoreOutageAsync(postgres => postgres.AnnounceAsync(Self.ToString()));

    public Task WithdrawAsync() => IgnoreOutageAsync(postgres => postgres.WithdrawAsync(Self.ToString()));

    private async Task IgnoreOutageAsync(Func<PostgresDatabase, Task> use)
    {
        try
        {
            await (database is PostgresDatabase postgres ? use(postgres) : Task.CompletedTask);
        }
        catch (Exception e) when (RefusedException.IsTransient(e))
        {
            // Every caller comes back soon, or leaves a row that goes stale by itself.
        }
    }

    private async Task<bool> TryJoinAsync(CancellationToken cancellation)
    {
        List<NodeAddress> others = [.. node.Join.Where(address => address != Self)];
        await IgnoreOutageAsync(async postgres => others.AddRange((await postgres.OtherCoresAsync(Self.ToString())).Select(NodeAddress.TryParse).OfType<NodeAddress>()));
        foreach (NodeAddress other in others.Distinct())
        {
            if (await TryJoinAsync(other, AnswerTime, cancellation))
            {
                return true;
            }
        }

        bool mayFound = database is SqliteDatabase;
        await IgnoreOutageAsync(async postgres => mayFound = await postgres.TryFoundAsync(Self.ToString()));
        return mayFound && await TryJoinAsync(Self, 4 * AnswerTime, cancellation);
    }

    private async Task<bool> TryJoinAsync(NodeAddress other, TimeSpan patience, CancellationToken cancellation)
    {
        if (!IsMember)
        {
            _cluster.Join(other.ToAkka());
        }

        for (TimeSpan deadline = system.Scheduler.MonotonicClock + patience; !IsMember && system.Scheduler.MonotonicClock < deadline;)
        {
            await Task.Delay(10, cancellation);
        }

        return IsMember;
    }
}
