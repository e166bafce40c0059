using System.Diagnostics;
using System.Text.Json;

namespace Cluster.EndToEnd.Tests.Faults;

/// <summary>
/// The cluster into which faults are injected: PostgreSQL, three core nodes of which the last also decodes, and a
/// worker, on a network of their own.
/// </summary>
internal sealed class TestCluster : IDisposable
{
    // This only turns a hang into a failure, so it is far longer than any wait should take.
    private static readonly TimeSpan Deadline = TimeSpan.FromMinutes(3);
    private static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(3);

    // A short wait is polled often so that it ends promptly, and a long one seldom so that it costs little.
    private static readonly TimeSpan ShortWait = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan QuickPoll = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan SlowPoll = TimeSpan.FromMilliseconds(400);

    private readonly HttpClient _http;

    /// <summary>Starts the database. The nodes wait for <see cref="Start"/>.</summary>
    public TestCluster()
    {
        Postgres = new Postgres(Network);
        Disk = new SlowDisk(Postgres.SocketConnectionString);
        _http = Network.NewHttpClient();
        Cores = [NewHost(1, "core"), NewHost(2, "core"), NewHost(3, "core,worker")];
        Worker = NewHost(4, "worker");
        Hosts = [.. Cores, Worker];
    }

    public TempFolder Folder { get; } = new();

    public PrivateNetwork Network { get; } = new();

    public Postgres Postgres { get; }

    public SlowDisk Disk { get; }

    public TestHost[] Hosts { get; }

    public TestHost[] Cores { get; }

    /// <summary>The host that is a worker and nothing else.</summary>
    public TestHost Worker { get; }

    public TestHost[] DecodingHosts => [Cores[^1], Worker];

    public bool IsStarted { get; private set; }

    /// <summary>Starts the nodes, pushes the model in a folder, and slows the disk down.</summary>
    public void Start(string model)
    {
        Network.MarkConnectionsOf(Hosts.Select(host => host.Number));
        foreach (TestHost host in Hosts)
        {
            host.JoinOptions = JoinOptionsOf(host);
            host.Start();
        }

        WaitUntilWhole();
        using BackgroundProcess push = StartClient(Cores[0], $"model push {model}");
        push.WaitForExit().Succeeded();
        Disk.Install();
        IsStarted = true;
    }

    /// <summary>Starts an <c>mtc</c> command with a core node as its <c>--cluster</c>.</summary>
    public BackgroundProcess StartClient(TestHost core, CommandLine call) =>
        new(Network.Enter(Mtc.Describe($"{call} --cluster {core.Url}")));

    /// <summary>Waits until every core node sees all four nodes up, and no other.</summary>
    public void WaitUntilWhole() => WaitUntil("the cluster to be whole", () => Cores.All(SeesAllUp));

    /// <summary>Polls a condition. Fails the test if a node ends meanwhile, because none may end by itself.</summary>
    public void WaitUntil(string description, Func<bool> condition)
    {
        var waited = Stopwatch.StartNew();
        while (!condition())
        {
            Assert.True(waited.Elapsed < Deadline, $"Waited in vain for {description}.");
            Assert.False(Hosts.Any(host => host.HasEndedByItself), "A node ended by itself.");
            Thread.Sleep(waited.Elapsed < ShortWait ? QuickPoll : SlowPoll);
        }
    }

    /// <summary>Reads a route under /api/v1. Null if the node gives an error or does not answer soon.</summary>
    public JsonElement? TryGet(TestHost core, string route)
    {
        try
        {
            using var timeout = new CancellationTokenSource(RequestTimeout);
            Task<HttpResponseMessage> request = _http.GetAsync($"{core.Url}/api/v1/{route}", timeout.Token);
            using HttpResponseMessage response = request.GetAwaiter().GetResult();
            if (!response.IsSuccessStatusCode)
            {
                return null;
            }

            return JsonSerializer.Deserialize<JsonElement>(response.Content.ReadAsStream());
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
        {
            return null;
        }
    }

    public void KillAll()
    {
        foreach (TestHost host in Hosts)
        {
            host.Kill();
        }
    }

    public void Dispose()
    {
        KillAll();
        _http.Dispose();
        Disk.Dispose();
        Postgres.Dispose();
        Network.Dispose();
        Folder.Dispose();
    }

    private TestHost NewHost(int number, string roles) => new(Network, number, roles, Folder[$"data{number}"]);

    private CommandLine JoinOptionsOf(TestHost host)
    {
        if (!host.IsCore)
        {
            return $"--join {Cores.Select(core => core.Address)}";
        }

        // Core nodes find each other in the database. The application name lets the slow disk see who stores a result.
        string database = $"{Postgres.ConnectionString};Application Name={host.Name}";
        return $"--database {database}";
    }

    private bool SeesAllUp(TestHost core)
    {
        JsonElement[] members = TryGet(core, "status")?.Items("members") ?? [];
        return members.Length == Hosts.Length && members.All(member => member.Text("status") == "up");
    }
}
