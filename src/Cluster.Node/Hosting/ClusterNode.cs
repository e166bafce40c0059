using System.Net;
using System.Net.Sockets;
using System.Security.Authentication;
using Akka.Actor;
using Akka.Cluster;
using Akka.Persistence;
using Cluster.Engine;
using Cluster.Messages;
using Cluster.Node.Api;
using Cluster.Node.Jobs;
using Cluster.Node.Networking;
using Cluster.Node.Storage;
using Cluster.Node.Workers;

namespace Cluster.Node.Hosting;

/// <summary>One membership of one node, from joining to leaving: its actor system and the actors of its roles.</summary>
internal sealed class ClusterNode : IAsyncDisposable
{
    private readonly ActorSystem _system;
    private readonly NodeSettings _settings;
    private IActorRef? _worker;
    private uint _turn;

    private ClusterNode(NodeSettings settings, Database? database)
    {
        _settings = settings;
        CheckFree(settings.Listen);
        _system = ActorSystem.Create(NodeAddress.SystemName, AkkaSetup.For(settings, database));
        Membership = new Membership(_system, settings, database);
    }

    public Membership Membership { get; }

    /// <summary>The cluster as clients use it. Only a core node has one.</summary>
    public Gateway? Gateway { get; private set; }

    /// <summary>Likewise for requests that are answered at once.</summary>
    public Interactive? Interactive { get; private set; }

    /// <summary>Returns when the node is a member. <paramref name="database"/> is null unless it is a core node.</summary>
    public static async Task<ClusterNode> StartAsync(
        NodeSettings settings,
        Database? database,
        CancellationToken cancellation
    )
    {
        // Calls to SQLite block pool threads, and the pool would add more only slowly.
        ThreadPool.GetMinThreads(out int threads, out int ports);
        ThreadPool.SetMinThreads(Math.Max(threads, Environment.ProcessorCount + 8), ports);

        var node = new ClusterNode(settings, database);
        try
        {
            await node.StartRolesAsync(database, cancellation);
            return node;
        }
        catch
        {
            await node.DisposeAsync();
            throw;
        }
    }

    /// <summary>Hands back the node's tasks and entities, so that the others need not wait for a lease or a vote.</summary>
    public async ValueTask DisposeAsync()
    {
        try
        {
            if (!_settings.Embedded && Membership.IsUseful)
            {
                await Task.WhenAny(_worker?.Ask(new Worker.HandBack(), TimeSpan.FromSeconds(2)) ?? Task.CompletedTask);
                await CoordinatedShutdown
                    .Get(_system)
                    .Run(CoordinatedShutdown.ClrExitReason.Instance)
                    .WaitAsync(TimeSpan.FromSeconds(15));
            }
        }
        catch (TimeoutException)
        {
            // The others cannot be reached, and will vote this node out.
        }

        await Task.WhenAny(_system.Terminate(), Task.Delay(TimeSpan.FromSeconds(10)));
        await Membership.WithdrawAsync();
    }

    /// <summary>Akka would find out too, but it logs the failure and buries its cause.</summary>
    private static void CheckFree(NodeAddress address)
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

    private async Task StartRolesAsync(Database? database, CancellationToken cancellation)
    {
        if (database is not null)
        {
            // Both are slow to start, so they start while the node joins.
            Persistence.Instance.Apply(_system).JournalFor("");
            Persistence.Instance.Apply(_system).SnapshotStoreFor("");
        }

        await JoinAsync(cancellation);
        ChunkStore? store = database is null ? null : new ChunkStore(database);
        JobServices services = await Regions.StartAsync(_system, store, _settings);
        if (_settings.Worker)
        {
            _worker = _system.ActorOf(
                Props.Create<Worker>(services, _settings.Threads, _settings.PartsFolder),
                Worker.ActorName
            );
        }

        Gateway = store is null
            ? null
            : new Gateway(services.Entities, store, _settings.PartsFolder, () =>
                Task.WhenAll(Membership.Members.Select(DescribeAsync))
            );
        Interactive = store is null ? null : new Interactive(Gateway!, store, AskWorkerAsync);
    }

    /// <summary>Akka ends its actor system when a TLS handshake that it began fails, and that system would never join.</summary>
    private async Task JoinAsync(CancellationToken cancellation)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task joining = Membership.JoinAsync(ended.Token);
        if (await Task.WhenAny(joining, _system.WhenTerminated) != joining)
        {
            await ended.CancelAsync();
            throw new AuthenticationException(
                "A TLS handshake with another node failed. Check that all nodes have --tls from one authority."
            );
        }

        await joining;
    }

    /// <summary>Workers take turns. A request that a lost one had is given to the next, as soon as the cluster notices.</summary>
    private async Task<QuickAnswer> AskWorkerAsync(QuickRequest request)
    {
        bool IsUsable(Member member) =>
            member.HasRole(NodeSettings.WorkerRole)
            && member.Status is MemberStatus.Up or MemberStatus.WeaklyUp
            && Membership.IsReachable(member);
        var refusal = new Refusal
        {
            Kind = RefusalKind.Unavailable,
            Message = "The cluster has no worker that answers. Add one with `mtc node --role worker --join HOST:PORT`.",
        };
        for (
            int attempt = 0;
            attempt < 3
                && refusal.Kind == RefusalKind.Unavailable
                && Membership.Members.Where(IsUsable).ToArray() is [_, ..] workers;
            attempt++
        )
        {
            Member worker = workers[Interlocked.Increment(ref _turn) % workers.Length];
            Task<object> reply = WorkerAt(worker).Ask<object>(request, TimeSpan.FromSeconds(60));
            while (
                !reply.IsCompleted
                && Membership.Members.Any(member => member.UniqueAddress == worker.UniqueAddress && IsUsable(member))
            )
            {
                await ((Task)reply)
                    .WaitAsync(TimeSpan.FromSeconds(1))
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            switch (reply.IsCompletedSuccessfully ? await reply : null)
            {
                case QuickAnswer answer:
                    return answer;
                case Refusal refused:
                    refusal = refused;
                    break;
            }
        }

        throw new RefusedException(refusal.Kind, refusal.Message);
    }

    private ActorSelection WorkerAt(Member member) =>
        _system.ActorSelection(new RootActorPath(member.Address) / "user" / Worker.ActorName);

    private async Task<MemberInfo> DescribeAsync(Member member)
    {
        var status = new WorkerStatus();
        bool reachable = Membership.IsReachable(member);
        try
        {
            if (reachable && member.HasRole(NodeSettings.WorkerRole))
            {
                status = await WorkerAt(member).Ask<WorkerStatus>(new GetWorkerStatus(), TimeSpan.FromSeconds(2));
            }
        }
        catch (AskTimeoutException)
        {
            reachable = member.Status == MemberStatus.Joining;
        }

        return new MemberInfo(
            NodeAddress.Of(member.Address).ToString(),
            [.. new[] { NodeSettings.CoreRole, NodeSettings.WorkerRole }.Where(member.HasRole)],
            !reachable ? "unreachable"
                : member.Status == MemberStatus.WeaklyUp ? "up"
                : member.Status.ToString().ToLowerInvariant(),
            status.TasksDone,
            status.Threads,
            status.WordsDone
        );
    }
}
