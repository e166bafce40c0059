using System.Net;
using System.Net.Sockets;
using System.Security.Authentication;
using Akka.Actor;
using Akka.Persistence;
using Cluster.Engine;
using Cluster.Node.Api;
using Cluster.Node.Jobs;
using Cluster.Node.Networking;
using Cluster.Node.Storage;
using Cluster.Node.Workers;

namespace Cluster.Node.Hosting;

/// <summary>
/// One membership of one node, from joining to leaving: its actor system, and the actors of its roles. Akka never lets
/// an actor system back into a cluster, so <see cref="NodeHost"/> makes a new one of these to join again.
/// </summary>
internal sealed class ClusterNode : IAsyncDisposable
{
    /// <summary>Calls to SQLite block threads of the pool, which would add more only slowly.</summary>
    private const int SparePoolThreads = 8;

    private static readonly TimeSpan HandBackTimeout = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LeaveTimeout = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan TerminateTimeout = TimeSpan.FromSeconds(10);

    private readonly NodeSettings _settings;
    private readonly ActorSystem _system;
    private IActorRef? _worker;

    private ClusterNode(NodeSettings settings, Database? database)
    {
        _settings = settings;
        _system = AkkaSetup.CreateSystem(settings, database);
        Database = database;
        Membership = new Membership(_system, settings, database);
    }

    public Membership Membership { get; }

    /// <summary>Null unless this is a core node.</summary>
    public Database? Database { get; }

    /// <summary>What clients can ask of the cluster. Null unless this is a core node.</summary>
    public CoreServices? Services { get; private set; }

    /// <summary>
    /// Returns when the node is a member. <paramref name="database"/> is null unless it is a core node.
    /// </summary>
    /// <exception cref="AuthenticationException">A TLS handshake failed. A later attempt may succeed.</exception>
    public static async Task<ClusterNode> StartAsync(
        NodeSettings settings,
        Database? database,
        CancellationToken cancellation
    )
    {
        ThreadPool.GetMinThreads(out int workerThreads, out int ioThreads);
        ThreadPool.SetMinThreads(Math.Max(workerThreads, Environment.ProcessorCount + SparePoolThreads), ioThreads);
        CheckPortIsFree(settings.Listen);

        var node = new ClusterNode(settings, database);
        try
        {
            node.StartPersistence();
            await node.JoinAsync(cancellation);
            await node.StartRolesAsync();
            return node;
        }
        catch
        {
            await node.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (!_settings.IsEmbedded && !Membership.IsLost)
        {
            await LeaveAsync();
        }

        await Task.WhenAny(_system.Terminate(), Task.Delay(TerminateTimeout));
        await Membership.WithdrawAsync();
    }

    /// <summary>Akka would find out too, but it logs the failure and buries its cause.</summary>
    private static void CheckPortIsFree(NodeAddress address)
    {
        try
        {
            using var listener = new TcpListener(IPAddress.Parse(address.Host), address.Port);
            listener.Start();
        }
        catch (SocketException e)
        {
            throw new MtcException(
                $"Cannot listen on {address}: {e.Message}. Stop what uses that port, or choose another with --listen.",
                e
            );
        }
    }

    /// <summary>The journal and the snapshot store are slow to start, so they do that while the node joins.</summary>
    private void StartPersistence()
    {
        if (Database is not null)
        {
            const string DefaultPlugin = "";
            PersistenceExtension persistence = Persistence.Instance.Apply(_system);
            persistence.JournalFor(DefaultPlugin);
            persistence.SnapshotStoreFor(DefaultPlugin);
        }
    }

    /// <summary>
    /// Akka ends its actor system when a TLS handshake that it began fails, and then it would never join.
    /// </summary>
    private async Task JoinAsync(CancellationToken cancellation)
    {
        using var giveUp = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task joining = Membership.JoinAsync(giveUp.Token);
        Task first = await Task.WhenAny(joining, _system.WhenTerminated);
        if (first != joining)
        {
            await giveUp.CancelAsync();
            throw new AuthenticationException(
                "A TLS handshake with another node failed. Check that all nodes have --tls from one authority."
            );
        }

        await joining;
    }

    private async Task StartRolesAsync()
    {
        ChunkStore? store = Database is null ? null : new ChunkStore(Database);
        JobServices jobServices = await ShardRegions.StartAsync(_system, store, _settings);
        if (store is not null)
        {
            StartCoreRole(jobServices, store);
        }

        if (_settings.IsWorker)
        {
            Props worker = Props.Create<Worker>(jobServices, _settings.Threads, _settings.PartsFolder);
            _worker = _system.ActorOf(worker, Worker.ActorName);
        }
    }

    private void StartCoreRole(JobServices jobServices, ChunkStore store)
    {
        // An embedded cluster's whole database is deleted with its one job, so it needs no sweeping.
        if (!_settings.IsEmbedded)
        {
            _system.ActorOf(Props.Create<RetentionSweeper>(jobServices, store));
        }

        var workers = new WorkerDirectory(_system, Membership.View);
        var gateway = new Gateway(jobServices.Entities, store, _settings.PartsFolder, workers.DescribeMembersAsync);
        Services = new CoreServices(gateway, store, workers.AskAnyAsync);
    }

    /// <summary>
    /// Hands back the node's tasks and entities, so that the others need not wait for a lease or a vote.
    /// </summary>
    private async Task LeaveAsync()
    {
        if (_worker is not null)
        {
            // Tasks that are not handed back in time go to others when their leases run out.
            Task handingBack = _worker.Ask(new Worker.HandBack(), HandBackTimeout);
            await handingBack.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        try
        {
            Task leaving = CoordinatedShutdown.Get(_system).Run(CoordinatedShutdown.ClrExitReason.Instance);
            await leaving.WaitAsync(LeaveTimeout);
        }
        catch (TimeoutException)
        {
            // The others cannot be reached, and will vote this node out.
        }
    }
}
