using Cluster.Messages;
using Cluster.Node.Api;
using Cluster.Node.Storage;

namespace Cluster.Node.Hosting;

/// <summary>Whether a node can take work, as its HTTP server sees it. The server outlives any one membership.</summary>
internal sealed class NodeState
{
    private volatile Serving? _serving;
    private volatile string _absence = "it is starting";
    private volatile bool _draining;

    /// <summary>Refuses while the node is not in its cluster. It does not wait for the database, whose failures speak for themselves.</summary>
    public IClusterApi Api => Current?.Node.Gateway ?? throw NotReady(Absence);

    public Interactive Interactive => Current?.Node.Interactive ?? throw NotReady(Absence);

    /// <summary>Null while the node is not in its cluster.</summary>
    public Membership? Membership => Current?.Node.Membership;

    private Serving? Current => _draining ? null : _serving;

    private string Absence => _draining ? "it is stopping" : _absence;

    public static RefusedException NotReady(string obstacle) =>
        new(RefusalKind.Unavailable, $"This node is not ready: {obstacle}. Try again shortly.");

    public void Open(ClusterNode node, Database? database) =>
        _serving = new Serving(
            node,
            database is null
                ? null
                : new Reading<int>(() => database.UseAsync(connection => connection.ExecuteAsync("SELECT 1"))),
            node.Gateway is { } gateway ? new Reading<(long, int)>(gateway.GetLoadAsync) : null
        );

    public void Close() => (_absence, _serving) = ("it is looking for its cluster", null);

    public void Drain() => _draining = true;

    /// <summary>Why the node cannot take work now, or null if it can. Anyone may ask, so it names no address.</summary>
    public async Task<string?> ObstacleAsync() =>
        Current switch
        {
            null => Absence,
            { Node.Membership: var cluster }
                when !cluster.Members.Any(member =>
                    member.HasRole(NodeSettings.CoreRole) && cluster.IsReachable(member)
                ) => "it reaches no core node",
            { Database: { } database } when await database.GetAsync() is null => "its database does not answer",
            _ => null,
        };

    /// <summary>The whole cluster's. Null on a worker, and while it is not known.</summary>
    public async Task<(long QueuedTasks, int RunningJobs)?> LoadAsync() =>
        Current?.Load is { } load ? await load.GetAsync() : null;

    private sealed record Serving(ClusterNode Node, Reading<int>? Database, Reading<(long, int)>? Load);
}
