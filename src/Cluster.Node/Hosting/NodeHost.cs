using Cluster.Engine;
using Cluster.Node.Client;
using Cluster.Node.Http;
using Cluster.Node.Storage;
using Microsoft.AspNetCore.Builder;

namespace Cluster.Node.Hosting;

/// <summary>
/// Runs <c>mtc node</c> until it is told to stop. A node that loses its cluster starts a new membership in the same
/// process, so nobody has to restart it. HTTP stays up meanwhile, and says that the node is not ready.
/// </summary>
/// <param name="settings">What the node is to be.</param>
/// <param name="models">Folders to push when the node first starts.</param>
internal sealed class NodeHost(NodeSettings settings, IReadOnlyList<string> models)
{
    private volatile ClusterNode? _node;

    /// <param name="postgres">The connection, or null for SQLite in the data folder.</param>
    /// <param name="http">Where to serve HTTP, if anywhere.</param>
    /// <param name="stop">Makes the node hand its work back and leave.</param>
    public async Task RunAsync(string? postgres, NodeAddress? http, CancellationToken stop)
    {
        using Database? database = !settings.Core ? null : await (postgres is null ? SqliteDatabase.OpenAsync(settings.Data) : PostgresDatabase.OpenAsync(postgres));
        await using WebApplication? server = http is null ? null : await HttpServer.StartAsync(http, () => _node is not null, settings.Core ? () => _node?.Gateway : null);
        try
        {
            for (IReadOnlyList<string> toPush = models; ; toPush = [])
            {
                await using ClusterNode node = await ClusterNode.StartAsync(settings, database, stop);
                await ServeAsync(node, toPush, Describe(node, database, server), stop);
                NodeLogger.Write("warning", "This node has lost its cluster, and will join again.");
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            NodeLogger.Write("info", "Stopped.");
        }
    }

    private static string Describe(ClusterNode node, Database? database, WebApplication? server) =>
        $"Ready. Nodes join at {node.Membership.Self}."
        + (server is null ? "" : $" HTTP is at {server.Urls.First()}.")
        + (database is null ? "" : $" State is kept on {database.Description}.");

    private async Task ServeAsync(ClusterNode node, IReadOnlyList<string> toPush, string greeting, CancellationToken stop)
    {
        try
        {
            Task opening = OpenAsync(node, toPush, greeting, stop);
            while (node.Membership.IsUseful)
            {
                await Task.Delay(TimeSpan.FromSeconds(1), stop);
                await node.Membership.AnnounceAsync();
                await (opening.IsFaulted ? opening : Task.CompletedTask);
            }
        }
        finally
        {
            _node = null;
        }
    }

    private async Task OpenAsync(ClusterNode node, IReadOnlyList<string> toPush, string greeting, CancellationToken stop)
    {
        while (node.Gateway is { } gateway && node.Membership.IsUseful)
        {
            try
            {
                await gateway.ListJobsAsync();
                foreach (string folder in toPush)
                {
                    ModelInfo model = await ModelTransfer.PushAtStartAsync(gateway, folder, new WorkContext { Cancellation = stop });
                    NodeLogger.Write("info", $"The model '{model.Name}' is at version {model.Version}.");
                }

                break;
            }
            catch (Exception e) when (RefusedException.IsTransient(e))
            {
                NodeLogger.Write("warning", RefusedException.ToReply(e).Message);
                await Task.Delay(TimeSpan.FromSeconds(1), stop);
            }
        }

        if (node.Membership.IsUseful && !stop.IsCancellationRequested)
        {
            _node = node;
            NodeLogger.Write("info", greeting);
        }
    }
}
