using System.Data.Common;
using System.Diagnostics;
using System.Net.Sockets;
using System.Security.Authentication;
using Cluster.Engine;
using Cluster.Engine.Work;
using Cluster.Messages;
using Cluster.Node.Api;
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
    private static readonly TimeSpan DatabasePatience = TimeSpan.FromSeconds(30);

    private readonly NodeState _state = new();

    /// <param name="postgres">The connection, or null for SQLite in the data folder.</param>
    /// <param name="http">Where to serve HTTP, if anywhere.</param>
    /// <param name="stop">Makes the node hand its work back and leave.</param>
    public async Task RunAsync(string? postgres, HttpSettings? http, CancellationToken stop)
    {
        // SQLite comes first, so that a second node in its folder is told that and not that a port is taken.
        using Database? sqlite =
            settings.Core && postgres is null ? await SqliteDatabase.OpenAsync(settings.Data) : null;
        await using WebApplication? server = http is null ? null : await HttpServer.StartAsync(http, settings, _state);
        using CancellationTokenRegistration draining = stop.Register(_state.Drain);
        try
        {
            using Database? shared = settings.Core && postgres is not null ? await WaitForAsync(postgres, stop) : null;
            Database? database = sqlite ?? shared;
            for (IReadOnlyList<string> toPush = models; ; toPush = [])
            {
                await using ClusterNode node = await JoinAsync(database, stop);
                await ServeAsync(node, database, toPush, Describe(node, database, server), stop);
                settings.Log.Warning("This node has lost its cluster, and will join again.");
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            settings.Log.Info("Stopped.");
        }
        finally
        {
            // Breaks off the requests that still wait, so that their clients repeat them. Disposal alone would answer with an empty 500.
            await (server?.StopAsync(new CancellationToken(canceled: true)) ?? Task.CompletedTask);
        }
    }

    private static string Describe(ClusterNode node, Database? database, WebApplication? server) =>
        $"Ready. Nodes join at {node.Membership.Self}."
        + (server is null ? "" : $" HTTP is at {server.Urls.First()}.")
        + (database is null ? "" : $" State is kept on {database.Description}.");

    /// <summary>A database that starts along with its nodes may need a moment. A wrong password is reported at once.</summary>
    private async Task<Database> WaitForAsync(string postgres, CancellationToken stop)
    {
        var waited = Stopwatch.StartNew();
        for (bool first = true; ; first = false)
        {
            try
            {
                return await PostgresDatabase.OpenAsync(postgres).WaitAsync(stop);
            }
            catch (MtcException e)
                when (e.InnerException
                        is DbException { IsTransient: true }
                            or DbException { InnerException: SocketException }
                            or SocketException
                    && waited.Elapsed < DatabasePatience
                )
            {
                if (first)
                {
                    settings.Log.Warning($"{e.Message} Trying again for {DatabasePatience.TotalSeconds} s.");
                }

                await Task.Delay(500, stop);
            }
        }
    }

    private async Task<ClusterNode> JoinAsync(Database? database, CancellationToken stop)
    {
        while (true)
        {
            try
            {
                return await ClusterNode.StartAsync(settings, database, stop);
            }
            catch (AuthenticationException e)
            {
                settings.Log.Warning($"{e.Message} Trying again.");
                await Task.Delay(TimeSpan.FromSeconds(3), stop);
            }
        }
    }

    private async Task ServeAsync(
        ClusterNode node,
        Database? database,
        IReadOnlyList<string> toPush,
        string greeting,
        CancellationToken stop
    )
    {
        try
        {
            Task opening = OpenAsync(node, database, toPush, greeting, stop);
            while (node.Membership.IsUseful)
            {
                await Task.Delay(TimeSpan.FromSeconds(1), stop);
                await node.Membership.AnnounceAsync();
                await (opening.IsFaulted ? opening : Task.CompletedTask);
            }
        }
        finally
        {
            _state.Close();
        }
    }

    private async Task PushAsync(Gateway gateway, string folder, CancellationToken stop)
    {
        try
        {
            ModelInfo model = await ModelTransfer.PushAtStartAsync(
                gateway,
                folder,
                new WorkContext { Cancellation = stop }
            );
            settings.Log.Info($"The model '{model.Name}' is at version {model.Version}.");
        }
        catch (RefusedException e) when (e.Kind == RefusalKind.Conflict)
        {
            settings.Log.Warning($"{folder} was not pushed. {e.Message}");
        }
    }

    private async Task OpenAsync(
        ClusterNode node,
        Database? database,
        IReadOnlyList<string> toPush,
        string greeting,
        CancellationToken stop
    )
    {
        while (node.Gateway is { } gateway && node.Membership.IsUseful)
        {
            try
            {
                await gateway.ListJobsAsync();
                foreach (string folder in toPush)
                {
                    await PushAsync(gateway, folder, stop);
                }

                break;
            }
            catch (Exception e) when (RefusedException.IsTransient(e))
            {
                settings.Log.Warning(RefusedException.ToReply(e).Message);
                await Task.Delay(TimeSpan.FromSeconds(1), stop);
            }
        }

        if (node.Membership.IsUseful && !stop.IsCancellationRequested)
        {
            _state.Open(node, database);
            settings.Log.Info(greeting);
        }
    }
}
