using System.Collections.Concurrent;
using System.Text;
using Akka.Actor;
using Akka.Actor.Setup;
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

/// <summary>
/// The base of tests that run the real entities and workers on a real SQLite journal. There is no cluster: a
/// <see cref="LocalRegion"/> takes the place of sharding.
/// </summary>
public abstract class EntityKit : TestKit
{
    private readonly IActorRef _region;
    private readonly ConcurrentDictionary<string, IJobKind> _kinds = new(
        JobServices.BuiltInKinds.ToDictionary(kind => kind.Name)
    );

    protected EntityKit()
        : this(new TempFolder()) { }

    private EntityKit(TempFolder folder)
        : this(folder, SqliteDatabase.OpenAsync(folder["data"]).Result) { }

    private EntityKit(TempFolder folder, Database database)
        : base(ActorSystemSetup.Create(BootstrapSetup.Create().WithConfig(Settings), database.JournalSetup))
    {
        Folder = folder;
        Database = database;
        Store = new ChunkStore(database);
        Func<string, Props> entityProps = EntityProps;
        _region = Sys.ActorOf(Props.Create<LocalRegion>(entityProps));
        Services = new JobServices(new Entities(_region, _region))
        {
            Kinds = _kinds,
            Tick = TimeSpan.FromMilliseconds(300),
        };
        Api = new Gateway(Entities, Store, folder["uploads"], () => Task.FromResult(Array.Empty<MemberInfo>()));
    }

    /// <summary>A model with no parts, for jobs that never open it.</summary>
    internal static ModelManifest Manifest { get; } =
        new("fr", "en", true, [new SystemSettings("phrase", [], new Dictionary<string, int>())], []);

    internal TempFolder Folder { get; }

    internal JobServices Services { get; }

    internal Entities Entities => Services.Entities;

    internal Gateway Api { get; }

    internal Database Database { get; }

    internal ChunkStore Store { get; }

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
    internal Task CrashEntitiesAsync() => _region.Ask<Ack>(new LocalRegion.Crash(), RemainingOrDefault);

    /// <summary>Starts a job of a test's own kind with these batches as its whole input, and returns its id.</summary>
    internal async Task<string> StartJobAsync(IJobKind kind, params string[] batches)
    {
        string id = Checksum.Of([(byte)_kinds.Count]);

        // The kind is registered under the job's id, so that two jobs can have different instances of one class.
        _kinds[id] = kind;
        await new JobData(Store, id).WriteAsync(JobData.RequestName, []);
        var definition = new JobDefinition
        {
            Kind = id,
            ModelName = "m",
            Manifest = ByteString.CopyFrom(Manifest.ToBytes()),
            Planned = kind is PlannedJobKind,
            TaskBytes = Limits.TaskBytes,
        };
        await Entities.Job(id).AskAsync<JobSummary>(new CreateJob { Definition = definition });
        long lines = 0;
        foreach (string batch in batches)
        {
            JobInfo appended = await Api.AppendInputAsync(id, lines, Encoding.UTF8.GetBytes(batch));
            lines = appended.InputLines;
        }

        await Api.CloseInputAsync(id, lines);
        await UntilAsync(async () => (await Api.ListJobsAsync()).Any(job => job.Id == id));
        return id;
    }

    /// <summary>Waits until a job has ended.</summary>
    internal async Task<JobInfo> EndOfAsync(string job)
    {
        await UntilAsync(async () => (await Api.GetJobAsync(job)).Status != JobInfo.Running);
        return await Api.GetJobAsync(job);
    }

    /// <summary>Waits until a job has ended, and returns all its output.</summary>
    internal async Task<string> OutputOfAsync(string job)
    {
        var output = new StringBuilder();
        JobInfo ended = await EndOfAsync(job);
        long line = 0;
        while (line < ended.InputLines)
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
        Database.Dispose();
        Folder.Dispose();
    }

    private Props EntityProps(string id) =>
        ShardRegions.EntityProps(id, () => Services, Store, new Dictionary<string, string>(), Path.GetTempPath());
}
