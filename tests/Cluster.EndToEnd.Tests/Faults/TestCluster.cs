using System.Diagnostics;
using System.Text.Json;
using Cluster.EndToEnd.Tests.Nodes;

namespace Cluster.EndToEnd.Tests.Faults;

/// <summary>PostgreSQL, three core nodes of which the last also decodes, and a worker, on a network of their own.</summary>
internal sealed class TestCluster : IDisposable
{
    private readonly HttpClient _http;

    public TestCluster()
    {
        Postgres = new Postgres(Network);
        Disk = new SlowDisk(Postgres.SocketConnectionString);
        _http = Network.Http();
        Hosts =
        [
            .. ((string[])["core", "core", "core,worker", "worker"]).Select(
                (roles, index) => new Host(Network, index + 1, roles, Folder[$"data{index}"])
            ),
        ];
    }

    public TempFolder Folder { get; } = new();

    public Network Network { get; } = new();

    public Postgres Postgres { get; }

    public SlowDisk Disk { get; }

    public Host[] Hosts { get; }

    public Host[] Cores => Hosts[..3];

    public Host Worker => Hosts[3];

    public void Start(string model)
    {
        Network.Track(Hosts.Select(host => host.Number));
        foreach (Host host in Hosts)
        {
            host.Options = host.IsCore
                ? ["--database", $"{Postgres.ConnectionString};Application Name={host.Name}"]
                : ["--join", .. Cores.Select(core => $"127.0.0.1:{core.Port}")];
            host.Start();
        }

        AwaitWhole();
        using Background push = Client(Cores[0], "model", "push", model);
        push.Finish().Succeeded();
        Disk.Install();
    }

    public Background Client(Host core, params string[] args) =>
        new(Network.Enter(Mtc.Describe("dotnet", [Mtc.Dll, .. args, "--cluster", core.Url])));

    /// <summary>Waits until every core node sees all four nodes up, and no other.</summary>
    public void AwaitWhole() =>
        Until("the cluster to be whole", () =>
            Cores.All(core =>
                Ask(core, "status")
                    ?.GetProperty("members")
                    .EnumerateArray()
                    .Select(member => member.GetProperty("status").GetString())
                    .ToArray()
                    is ["up", "up", "up", "up"]
            )
        );

    /// <summary>The deadline only turns a hang into a failure.</summary>
    public void Until(string what, Func<bool> condition)
    {
        for (var waited = Stopwatch.StartNew(); !condition(); Thread.Sleep(waited.Elapsed.TotalSeconds < 2 ? 100 : 400))
        {
            Assert.True(waited.Elapsed < TimeSpan.FromMinutes(3), $"Waited in vain for {what}.");
            Assert.False(Hosts.Any(host => host.Started && host.Process.Process.HasExited), "A node ended by itself.");
        }
    }

    /// <summary>Gets a route under /api/v1. Null if the node does not answer soon.</summary>
    public JsonElement? Ask(Host core, string route)
    {
        try
        {
            using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(3));
            using HttpResponseMessage response = _http
                .GetAsync($"{core.Url}/api/v1/{route}", patience.Token)
                .GetAwaiter()
                .GetResult();
            return response.IsSuccessStatusCode
                ? JsonSerializer.Deserialize<JsonElement>(response.Content.ReadAsStream())
                : null;
        }
        catch (Exception e) when (e is HttpRequestException or OperationCanceledException)
        {
            return null;
        }
    }

    public void Dispose()
    {
        Array.ForEach(Hosts, host => host.Dispose());
        _http.Dispose();
        Disk.Dispose();
        Postgres.Dispose();
        Network.Dispose();
        Folder.Dispose();
    }
}
