using System.Data.Common;
using System.Diagnostics;
using System.Net.Sockets;
using System.Security.Authentication;
using Cluster.Engine;
using Cluster.Node.Api;
using Cluster.Node.Http;
using Cluster.Node.Storage;
using Microsoft.AspNetCore.Builder;

namespace Cluster.Node.Hosting;

/// <summary>What a core node does with its cluster before it is first ready. It must be safe to repeat.</summary>
internal delegate Task StartupTask(IClusterApi cluster, CancellationToken stop);

/// <summary>
/// Runs <c>mtc node</c> until it is told to stop: it opens the database, serves HTTP, and keeps the node in a cluster.
/// A node that loses its cluster starts a new <see cref="ClusterNode"/> in the same process, so nobody has to restart
/// it. HTTP stays up meanwhile, and says that the node is not ready.
/// </summary>
internal sealed class NodeHost(NodeSettings settings, StartupTask startup)
{
    private static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan DatabaseTimeout = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan DatabaseRetryPause = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan HandshakeRetryPause = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan StartupRetryPause = TimeSpan.FromSeconds(1);

    /// <summary>Time for a node that was voted out to pass that news on to the others on its side.</summary>
    private static readonly TimeSpan GossipPause = TimeSpan.FromMilliseconds(500);

    private readonly NodeState _state = new(settings);

    /// <param name="postgres">The connection, or null for SQLite in the data folder.</param>
    /// <param name="http">Where to serve HTTP, if anywhere.</param>
    /// <param name="stop">Makes the node hand its work back and leave.</param>
    public async Task RunAsync(string? postgres, HttpSettings? http, CancellationToken stop)
    {
        // SQLite is opened before HTTP, so that a second node in its folder is told that and not that a port is taken.
        // PostgreSQL is opened after it, so that the probes answer while the node waits for the database.
        bool usesSqlite = settings.IsCore && postgres is null;
        bool usesPostgres = settings.IsCore && postgres is not null;
        using Database? sqlite = usesSqlite ? await SqliteDatabase.OpenAsync(settings.DataFolder) : null;
        await using WebApplication? server = http is null
            ? null
            : await HttpServer.StartAsync(http, _state, settings.Log);
        using CancellationTokenRegistration onStop = stop.Register(_state.SetStopping);
        try
        {
            using Database? shared = usesPostgres ? await OpenPostgresAsync(postgres!, stop) : null;
            await StayInClusterAsync(sqlite ?? shared, server?.Urls.First(), stop);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            settings.Log.Stopped();
        }
        finally
        {
            if (server is not null)
            {
                // This breaks off the requests that still wait, so that their clients repeat them. Disposal alone would
                // answer them with an empty 500.
                await server.StopAsync(new CancellationToken(canceled: true));
            }
        }
    }

    /// <summary>Whether the database may only be starting. A wrong password is no such failure.</summary>
    private static bool MayPass(Exception? failure) =>
        failure
            is SocketException
                or DbException { IsTransient: true }
                or DbException { InnerException: SocketException };

    /// <summary>The log entry that scripts and tests wait for.</summary>
    private static string Greeting(ClusterNode node, string? httpUrl)
    {
        string greeting = $"Ready. Nodes join at {node.Membership.Self}.";
        if (httpUrl is not null)
        {
            greeting += $" HTTP is at {httpUrl}.";
        }

        if (node.Database is not null)
        {
            greeting += $" State is kept on {node.Database.Description}.";
        }

        return greeting;
    }

    /// <summary>Waits a while for a database that starts along with its nodes.</summary>
    private async Task<Database> OpenPostgresAsync(string connection, CancellationToken stop)
    {
        var waited = Stopwatch.StartNew();
        bool hasWarned = false;
        while (true)
        {
            try
            {
                return await PostgresDatabase.OpenAsync(connection).WaitAsync(stop);
            }
            catch (MtcException e) when (MayPass(e.InnerException) && waited.Elapsed < DatabaseTimeout)
            {
                if (!hasWarned)
                {
                    settings.Log.WaitingForDatabase(e.Message, DatabaseTimeout.TotalSeconds);
                    hasWarned = true;
                }

                await Task.Delay(DatabaseRetryPause, stop);
            }
        }
    }

    /// <summary>
    /// Joins, serves, and joins again. It ends only by throwing, as it does on <paramref name="stop"/>.
    /// </summary>
    private async Task StayInClusterAsync(Database? database, string? httpUrl, CancellationToken stop)
    {
        bool isFirstMembership = true;
        while (true)
        {
            await using ClusterNode node = await JoinAsync(database, stop);
            Task becomingReady = BecomeReadyAsync(node, isFirstMembership, httpUrl, stop);
            await ServeUntilLostAsync(node, becomingReady, stop);
            settings.Log.LostCluster();
            isFirstMembership = false;

            // A replaced cluster has no news to pass on, and must stop writing to the database at once.
            if (!node.Membership.WasReplaced)
            {
                await Task.Delay(GossipPause, stop);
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
                settings.Log.HandshakeFailed(e.Message);
                await Task.Delay(HandshakeRetryPause, stop);
            }
        }
    }

    /// <summary>Keeps up the node's heartbeat in the database, also while it is still becoming ready.</summary>
    private async Task ServeUntilLostAsync(ClusterNode node, Task becomingReady, CancellationToken stop)
    {
        try
        {
            while (!await node.Membership.WaitForLossAsync(HeartbeatInterval, stop))
            {
                await node.Membership.RenewHeartbeatAsync();
                await ThrowIfFailedAsync(becomingReady);
            }

            await ThrowIfFailedAsync(becomingReady);
        }
        finally
        {
            _state.SetLookingForCluster();
        }
    }

    /// <summary>A failure that repeating cannot mend, such as a damaged model folder, ends the node.</summary>
    private static Task ThrowIfFailedAsync(Task becomingReady) =>
        becomingReady.IsFaulted ? becomingReady : Task.CompletedTask;

    private async Task BecomeReadyAsync(ClusterNode node, bool runStartup, string? httpUrl, CancellationToken stop)
    {
        if (node.Services is { } services)
        {
            while (!node.Membership.IsLost && !await TryPrepareAsync(services.Gateway, runStartup, stop))
            {
                await Task.Delay(StartupRetryPause, stop);
            }
        }

        if (!node.Membership.IsLost && !stop.IsCancellationRequested)
        {
            _state.SetServing(node);
            string greeting = Greeting(node, httpUrl);
            settings.Log.Ready(greeting);
        }
    }

    private async Task<bool> TryPrepareAsync(IClusterApi cluster, bool runStartup, CancellationToken stop)
    {
        try
        {
            // The catalog's answer shows that sharding and the journal work.
            await cluster.ListJobsAsync();
            if (runStartup)
            {
                await startup(cluster, stop);
            }

            return true;
        }
        catch (Exception e) when (RefusedException.IsTransient(e))
        {
            string reason = RefusedException.ToReply(e).Message;
            settings.Log.NotReadyYet(reason);
            return false;
        }
    }
}
