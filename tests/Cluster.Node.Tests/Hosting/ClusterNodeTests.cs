using System.Threading.Channels;
using Akka.Actor;
using Akka.Cluster;
using Akka.Event;
using Cluster.Node.Hosting;
using Cluster.Node.Storage;

namespace Cluster.Node.Tests.Hosting;

/// <summary>Real actor systems on loopback, set up as a node's are.</summary>
public sealed class ClusterNodeTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly TempFolder _folder = new();
    private readonly LogLines _log = new();

    public void Dispose()
    {
        _log.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task AnActorThatThrowsIsRestartedAndLoggedWithItsStackTrace()
    {
        await using var system = new WorkerSystem(Settings("worker"));
        IActorRef actor = system.Start<Faulty>();

        actor.Tell(new InvalidOperationException("A bug."));

        string line = await _log.NextAsync();
        Assert.Matches(@"^\S+ error A bug\.", line);
        Assert.Contains($"{nameof(Faulty)}.{nameof(Faulty.Throw)}(", line);
        Assert.Equal("alive", await actor.Ask<string>("alive", Patience));
    }

    [Fact]
    public async Task AnOutageIsLoggedOnceAndWithoutAStackTrace()
    {
        await using var system = new WorkerSystem(Settings("worker"));
        IActorRef actor = system.Start<Faulty>();

        actor.Tell(new TimeoutException("Away."));
        actor.Tell(new TimeoutException("Away."));
        actor.Tell(new Faulty.Note("The end."));

        Assert.Matches(@"^\S+ error Away\. Away\.$", await _log.NextAsync());
        Assert.Matches(@"^\S+ warning The end\.$", await _log.NextAsync());
    }

    [Fact]
    public async Task AWorkerSeesItsCoreNodeOnJoiningAndIsToldWhenItLeaves()
    {
        using Database database = await SqliteDatabase.OpenAsync(_folder["core"]);
        ClusterNode core = await ClusterNode.StartAsync(Settings("core"), database, CancellationToken.None);
        NodeSettings workerSettings = Settings("worker") with { IsCore = false, Join = [core.Membership.Self] };
        await using ClusterNode worker = await ClusterNode.StartAsync(workerSettings, null, CancellationToken.None);
        Assert.False(worker.Membership.IsLost);
        Assert.True(await core.Membership.View.WaitUntilAsync(HasTwoMembersUp, Patience, CancellationToken.None));

        Task<bool> loss = worker.Membership.WaitForLossAsync(Patience, CancellationToken.None);
        await core.DisposeAsync();

        Assert.True(await loss);
        Assert.Empty(core.Membership.View.Current.Members);
    }

    private static bool HasTwoMembersUp(ClusterSnapshot cluster) =>
        cluster.Members.Count(member => member.Status == MemberStatus.Up) == 2;

    private NodeSettings Settings(string name) =>
        new(_folder[name], Threads: 1) { LoggerFactory = NodeLog.CreateFactory(LogFormat.Text, _log) };

    /// <summary>The actor system of a worker that joins nobody.</summary>
    private sealed class WorkerSystem(NodeSettings settings) : IAsyncDisposable
    {
        private readonly ActorSystem _system = AkkaSetup.CreateSystem(settings with { IsCore = false }, database: null);

        public IActorRef Start<TActor>()
            where TActor : ActorBase, new() => _system.ActorOf<TActor>();

        public async ValueTask DisposeAsync() => await _system.Terminate();
    }

    /// <summary>Throws the exceptions that it is sent, logs the notes, and echoes strings.</summary>
    private sealed class Faulty : ReceiveActor
    {
        public Faulty()
        {
            Receive<Exception>(Throw);
            Receive<Note>(note => Context.GetLogger().Warning(note.Text));
            Receive<string>(text => Sender.Tell(text));
        }

        public static void Throw(Exception failure) => throw failure;

        public sealed record Note(string Text);
    }

    /// <summary>Collects a log, so that a test can await its lines.</summary>
    private sealed class LogLines : StringWriter
    {
        private readonly Channel<string> _lines = Channel.CreateUnbounded<string>();

        public override void WriteLine(string? value) => _lines.Writer.TryWrite(value ?? "");

        public Task<string> NextAsync() => _lines.Reader.ReadAsync().AsTask().WaitAsync(Patience);
    }
}
