using System.Collections.Concurrent;
using System.Text;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster.Sharding;
using Akka.Configuration;
using Akka.TestKit.Xunit2;
using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;
using Cluster.Messages;
using Cluster.Node.Api;
using Cluster.Node.Hosting;
using Cluster.Node.Jobs;
using Cluster.Node.Storage;
using Cluster.Node.Workers;
using Google.Protobuf;

namespace Cluster.Node.Tests;

/// <summary>The real entities and workers on a real SQLite journal, with one parent actor in the place of sharding.</summary>
public abstract class EntityKit : TestKit
{
    private readonly Database _database;
    private readonly ChunkStore _store;
    private readonly IActorRef _region;
    private readonly ConcurrentDictionary<string, IJobKind> _kinds = new();

    protected EntityKit()
        : this(new TempFolder()) { }

    private EntityKit(TempFolder folder)
        : this(folder, SqliteDatabase.OpenAsync(folder["data"]).Result) { }

    private EntityKit(TempFolder folder, Database database)
        : base(ActorSystemSetup.Create(BootstrapSetup.Create().WithConfig(Settings), database.JournalSetup))
    {
        (Folder, _database, _store) = (folder, database, new ChunkStore(database));
        Func<string, Props> entity = id =>
            Regions.EntityProps(id, () => Services!, _store, new Dictionary<string, string>(), Path.GetTempPath());
        _region = Sys.ActorOf(Props.Create<Region>(entity));
        Services = new JobServices(new Entities(_region, _region))
        {
            Kinds = _kinds,
            Tick = TimeSpan.FromMilliseconds(300),
        };
        Api = new Gateway(Entities, _store, folder["uploads"], () => Task.FromResult(Array.Empty<MemberInfo>()));
    }

    internal static ModelManifest Manifest { get; } =
        new("fr", "en", true, [new SystemSettings("phrase", [], new Dictionary<string, int>())], []);

    internal TempFolder Folder { get; }

    internal JobServices Services { get; }

    internal Entities Entities => Services.Entities;

    internal Gateway Api { get; }

    internal Database Database => _database;

    internal ChunkStore Store => _store;

    private static Config Settings =>
        ConfigurationFactory
            .ParseString($"{WireSerializer.Hocon}\nakka.test.single-expect-default = 60s\nakka.loglevel = OFF")
            .WithFallback(AkkaSetup.Persistence)
            .WithFallback(DefaultConfig);

    internal Task UntilAsync(Func<Task<bool>> condition) =>
        AwaitConditionAsync(condition, RemainingOrDefault, TimeSpan.FromMilliseconds(20));

    internal IActorRef StartWorker(int threads = 1) =>
        Sys.ActorOf(Props.Create<Worker>(Services, threads, Folder["cache"]));

    /// <summary>Stops every entity without warning. The next message to one recovers it from the journal.</summary>
    internal Task CrashEntitiesAsync() => _region.Ask<Ack>(new Region.Crash(), RemainingOrDefault);

    /// <summary>Starts a job of a kind of its own. With no batches it is a planned job.</summary>
    internal async Task<string> StartJobAsync(IJobKind kind, params string[] batches)
    {
        string id = Checksum.Of([(byte)_kinds.Count]);
        _kinds[id] = kind;
        await new JobData(_store, id).WriteAsync(JobData.RequestName, []);
        var definition = new JobDefinition
        {
            Kind = id,
            ModelName = "m",
            Manifest = ByteString.CopyFrom(Manifest.ToBytes()),
            Planned = batches.Length == 0,
            TaskBytes = Limits.TaskBytes,
        };
        long lines = (
            await Entities.Job(id).AskAsync<JobSummary>(new CreateJob { Definition = definition })
        ).InputLines;
        foreach (string batch in batches)
        {
            lines = (await Api.AppendInputAsync(id, lines, Encoding.UTF8.GetBytes(batch))).InputLines;
        }

        await Api.CloseInputAsync(id, lines);
        await UntilAsync(async () => (await Api.ListJobsAsync()).Any(job => job.Id == id));
        return id;
    }

    internal async Task<JobInfo> EndOfAsync(string job)
    {
        await UntilAsync(async () => (await Api.GetJobAsync(job)).Status != JobInfo.Running);
        return await Api.GetJobAsync(job);
    }

    internal async Task<string> OutputOfAsync(string job)
    {
        var output = new StringBuilder();
        for (long line = 0, lines = (await EndOfAsync(job)).InputLines; line < lines; )
        {
            OutputBlock block = await Api.GetOutputAsync(job, line);
            output.Append(Encoding.UTF8.GetString(block.Data.Span));
            line += block.Lines;
        }

        return output.ToString();
    }

    protected override void Dispose(bool disposing)
    {
        Shutdown();
        base.Dispose(disposing);
        _database.Dispose();
        Folder.Dispose();
    }

    private sealed class Region : ReceiveActor
    {
        public Region(Func<string, Props> entity)
        {
            var entities = new Dictionary<string, IActorRef>();
            Receive<ShardingEnvelope>(envelope =>
            {
                if (!entities.TryGetValue(envelope.EntityId, out IActorRef? child))
                {
                    entities[envelope.EntityId] = child = Context.Watch(Context.ActorOf(entity(envelope.EntityId)));
                }

                // Whatever could not cross the wire must not pass here either.
                Assert.IsType<WireSerializer>(Context.System.Serialization.FindSerializerFor(envelope.Message));
                child.Forward(envelope.Message);
            });
            Receive<Terminated>(ended =>
                entities = entities.Where(entity => !entity.Value.Equals(ended.ActorRef)).ToDictionary()
            );
            ReceiveAsync<Crash>(async _ =>
            {
                await Task.WhenAll(entities.Values.Select(child => child.GracefulStop(TimeSpan.FromMinutes(1))));
                entities.Clear();
                Sender.Tell(new Ack());
            });
        }

        public sealed class Crash;
    }
}
