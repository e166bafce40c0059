using Cluster.Messages;
using Cluster.Node.Api;
using Cluster.Node.Http;
using Cluster.Node.Security;
using Cluster.Node.Storage;

namespace Cluster.Node.Hosting;

/// <summary>
/// Tells a node's HTTP server whether the node can take work, and gives it the services of the current membership. The
/// server outlives any one membership, so <see cref="NodeHost"/> reports each change here.
/// </summary>
internal sealed class NodeState(NodeSettings settings) : IServedNode
{
    private volatile Serving? _serving;
    private volatile bool _hasLeftCluster;
    private volatile bool _isStopping;

    public bool IsCore => settings.IsCore;

    public int DecodingThreads => settings.IsWorker ? settings.Threads : 0;

    public NodeCertificate? Certificate => settings.Certificate;

    public int ReachableMembers => Current?.Cluster.Reachable.Count() ?? 0;

    public CoreServices Services =>
        Current?.Node.Services ?? throw new RefusedException(RefusalKind.Unavailable, NotReady(WhyNotServing()));

    /// <summary>Null while the node is in no cluster, and from the moment that it is told to stop.</summary>
    private Serving? Current => _isStopping ? null : _serving;

    public void SetServing(ClusterNode node) => _serving = new Serving(node);

    public void SetLookingForCluster()
    {
        _hasLeftCluster = true;
        _serving = null;
    }

    public void SetStopping() => _isStopping = true;

    /// <summary>Anyone may ask this, so the answer names no address.</summary>
    public async Task<string?> WhyNotReadyAsync()
    {
        if (Current is not { } serving)
        {
            return NotReady(WhyNotServing());
        }

        if (!serving.Cluster.Reachable.Any(member => member.HasRole(NodeRoles.Core)))
        {
            return NotReady("it reaches no core node");
        }

        if (serving.DatabasePing is { } ping && await ping.GetAsync() is null)
        {
            return NotReady("its database does not answer");
        }

        return null;
    }

    public async Task<ClusterLoad?> GetLoadAsync() => Current?.Load is { } load ? await load.GetAsync() : null;

    private static string NotReady(string reason) => $"This node is not ready: {reason}. Try again shortly.";

    private string WhyNotServing()
    {
        if (_isStopping)
        {
            return "it is stopping";
        }

        return _hasLeftCluster ? "it is looking for its cluster" : "it is starting";
    }

    /// <summary>A membership that serves, with the queries that probes and metrics make of a core node.</summary>
    private sealed class Serving
    {
        public Serving(ClusterNode node)
        {
            Node = node;
            if (node is { Database: { } database, Services: { } services })
            {
                DatabasePing = new ThrottledQuery<object>(async () =>
                    await database.UseAsync(connection => connection.ExecuteAsync("SELECT 1"))
                );
                Load = new ThrottledQuery<ClusterLoad>(services.Gateway.GetLoadAsync);
            }
        }

        public ClusterNode Node { get; }

        /// <summary>Has some value if the database answers.</summary>
        public ThrottledQuery<object>? DatabasePing { get; }

        public ThrottledQuery<ClusterLoad>? Load { get; }

        public ClusterSnapshot Cluster => Node.Membership.View.Current;
    }
}
