using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using Cluster.EndToEnd.Tests.Nodes;

namespace Cluster.EndToEnd.Tests.Operation;

/// <summary>A core node on loopback with no key and no worker.</summary>
public sealed class KeylessCore : IDisposable
{
    public KeylessCore() => Node = NodeProcess.Core(Folder["data"], "--role", "core");

    internal TempFolder Folder { get; } = new();

    internal NodeProcess Node { get; }

    public void Dispose()
    {
        Node.Dispose();
        Folder.Dispose();
    }
}

[Collection(nameof(Workload))]
public sealed class KeylessNodeTests(Workload workload, KeylessCore core) : IClassFixture<KeylessCore>, IDisposable
{
    private const string Hash = "0123456789abcdef0123456789abcdef";

    private readonly Caller _http = new(core.Node.Url);

    public void Dispose() => _http.Dispose();

    [Theory]
    [InlineData("Host", "localhost:8080", 200)]
    [InlineData("Host", "[::1]", 200)]
    [InlineData("Host", "localhost.example.invalid", 403)]
    [InlineData("Origin", "own", 200)]
    [InlineData("Origin", "http://example.invalid", 403)]
    [InlineData("Origin", "http://127.0.0.1:1", 403)]
    [InlineData("Origin", "null", 403)]
    [InlineData("Sec-Fetch-Site", "none", 200)]
    [InlineData("Sec-Fetch-Site", "cross-site", 403)]
    public void AnotherSitesPageIsRefused(string header, string value, int status) =>
        Assert.Equal(
            (status, 200),
            (
                _http.Get("/api/v1/status", (header, value == "own" ? core.Node.Url : value)).Status,
                _http.Get("/health", (header, value)).Status
            )
        );

    [Fact]
    public void NoNameOrUploadReachesOutsideTheDataFolder()
    {
        string manifest = File.ReadAllText(Path.Combine(workload.Model, "model.json"));
        JsonElement part = JsonElement.Parse(manifest).GetProperty("parts")[0];
        core.Node.Run("model", "push", workload.Model).Succeeded();
        int Put(string route, string body) =>
            _http.Send(HttpMethod.Put, $"/api/v1/{route}", new StringContent(body)).Status;

        Assert.Equal(200, Put("models/copy", manifest));
        Assert.All(
            ["..%2F..%2Fout", "..%5C..%5Cout", "%2E%2E", Uri.EscapeDataString(core.Folder["out"]), new string('a', 65)],
            name =>
                Assert.All(
                    [
                        Put($"models/{name}", manifest),
                        Put($"parts/{name}/data", "x"),
                        Put($"jobs/{name}/input/0", "x\n"),
                    ],
                    status => Assert.InRange(status, 400, 405)
                )
        );
        Assert.All(["name", "hash"], field =>
            Assert.Equal(
                400,
                Put(
                    "models/bad",
                    manifest.Replace(part.GetProperty(field).GetString()!, "../../out", StringComparison.Ordinal)
                )
            )
        );
        Assert.Equal(400, Put($"parts/{Hash}/data", "other bytes"));
        Assert.Equal([core.Folder["data"]], Directory.GetFileSystemEntries(core.Folder.Root));
    }

    [Theory]
    [InlineData("PUT", "models/m", (256 << 10) + 1)]
    [InlineData("PUT", $"jobs/{Hash}/input/0", (16 << 20) + 1)]
    [InlineData("PUT", "models/m/tuning", (64 << 20) + 1)]
    [InlineData("PUT", $"parts/{Hash}/data", (64L << 30) + 1)]
    [InlineData("POST", "translations", (64 << 20) + 1)]
    [InlineData("POST", "models/m/explain", (64 << 10) + 1)]
    public void ABodyOverItsLimitIsRefusedBeforeItIsSent(string method, string route, long bytes)
    {
        using StreamReader answer = Announce(method, route, bytes);
        Assert.StartsWith("HTTP/1.1 413", answer.ReadLine(), StringComparison.Ordinal);
    }

    [Fact]
    public void ABatchPastAJobsLastLineIsRefused() =>
        Assert.Equal(
            413,
            _http.Send(HttpMethod.Put, $"/api/v1/jobs/{Hash}/input/100000000", new StringContent("x\n")).Status
        );

    [Fact]
    public void AnUploadWaitsWhileOthersFillTheNode()
    {
        StreamReader[] held = [.. Enumerable.Range(0, 4).Select(_ => Announce("PUT", "models/m/tuning", 64 << 20))];
        Assert.All(held, answer => Assert.StartsWith("HTTP/1.1 100", answer.ReadLine(), StringComparison.Ordinal));
        Answer Put() => _http.Send(HttpMethod.Put, "/api/v1/models/m", new StringContent("{}"));

        Assert.Equal((429, TimeSpan.FromSeconds(1), 200), (Put().Status, Put().RetryAfter, _http.Get("/ready").Status));
        Array.ForEach(held, answer => answer.Dispose());
        core.Node.Until(() => Put().Status == 400);
    }

    [Fact]
    public void AJobBeyondThoseRunningWaitsForOneToEnd()
    {
        core.Node.Run("model", "push", workload.Model).Succeeded();
        Answer Start(int key) =>
            _http.Send(
                HttpMethod.Post,
                "/api/v1/translations",
                new StringContent($$"""{"model": "toy", "key": "{{key}}"}""", null, "application/json")
            );
        Answer[] started = [.. Enumerable.Range(0, 200).Select(Start)];

        Assert.All(started, answer => Assert.Equal(200, answer.Status));
        Assert.Equal((429, 200), (Start(200).Status, Start(0).Status));
        _http.Send(
            HttpMethod.Post,
            $"/api/v1/jobs/{JsonElement.Parse(started[0].Body).GetProperty("id")}/cancel",
            null
        );
        Assert.Equal(200, Start(200).Status);
    }

    /// <summary>Sends a request's head alone.</summary>
    private StreamReader Announce(string method, string route, long bytes)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { ReceiveTimeout = 60_000 };
        socket.Connect(IPAddress.Loopback, new Uri(core.Node.Url).Port);
        socket.Send(
            Encoding.ASCII.GetBytes(
                $"{method} /api/v1/{route} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: {bytes}\r\nExpect: 100-continue\r\n\r\n"
            )
        );
        return new StreamReader(new NetworkStream(socket, ownsSocket: true));
    }
}
