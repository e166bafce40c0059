using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;

namespace Cluster.EndToEnd.Tests.Operation;

/// <summary>The guards and the limits of a node that any local program may call, because it has no key.</summary>
[Collection(nameof(Workload))]
public sealed class KeylessNodeTests(Workload workload, KeylessCore core) : IClassFixture<KeylessCore>, IDisposable
{
    // This has the form of a job's id and of a part's hash, but names nothing.
    private const string Hash = "0123456789abcdef0123456789abcdef";

    // In a test case, this stands for the node's URL, which is not known until it runs.
    private const string OwnUrl = "own";

    private const long KiB = 1 << 10;
    private const long MiB = 1 << 20;
    private const long GiB = 1 << 30;

    private readonly HttpCaller _http = new(core.Node.Url);

    /// <summary>A browser sets these headers, and they show which site's page makes the call.</summary>
    [Theory]
    [InlineData("Host", "localhost:8080", 200)]
    [InlineData("Host", "[::1]", 200)]
    [InlineData("Host", "localhost.example.invalid", 403)]
    [InlineData("Origin", OwnUrl, 200)]
    [InlineData("Origin", "http://example.invalid", 403)]
    [InlineData("Origin", "http://127.0.0.1:1", 403)]
    [InlineData("Origin", "null", 403)]
    [InlineData("Sec-Fetch-Site", "none", 200)]
    [InlineData("Sec-Fetch-Site", "cross-site", 403)]
    public void AnotherSitesPageIsRefused(string name, string value, int status)
    {
        var header = new HttpHeader(name, value == OwnUrl ? core.Node.Url : value);

        Assert.Equal(status, _http.Get("/api/v1/status", header).Status);

        // The liveness probe answers whatever the header says.
        Assert.Equal(200, _http.Get("/health", header).Status);
    }

    [Fact]
    public void NoNameOrUploadReachesOutsideTheDataFolder()
    {
        core.Node.Run($"model push {workload.Model}").Succeeded();
        string manifest = File.ReadAllText(Path.Combine(workload.Model, "model.json"));

        // The manifest is accepted as it is, so each refusal below is caused by what was changed.
        Assert.Equal(200, Put("models/copy", manifest));

        string absolutePath = Uri.EscapeDataString(core.Folder["out"]);
        string tooLong = new('a', 65);
        string[] badNames = ["..%2F..%2Fout", "..%5C..%5Cout", "%2E%2E", absolutePath, tooLong];
        Assert.All(badNames, name =>
        {
            Assert.InRange(Put($"models/{name}", manifest), 400, 405);
            Assert.InRange(Put($"parts/{name}/data", "x"), 400, 405);
            Assert.InRange(Put($"jobs/{name}/input/0", "x\n"), 400, 405);
        });

        Assert.Equal(400, Put("models/bad", WithPathInFirstPart(manifest, field: "name")));
        Assert.Equal(400, Put("models/bad", WithPathInFirstPart(manifest, field: "hash")));
        Assert.Equal(400, Put($"parts/{Hash}/data", "other bytes"));
        Assert.Equal([core.Folder["data"]], Directory.GetFileSystemEntries(core.Folder.Root));
    }

    [Theory]
    [InlineData("PUT", "models/m", 256 * KiB)]
    [InlineData("PUT", $"jobs/{Hash}/input/0", 16 * MiB)]
    [InlineData("PUT", "models/m/tuning", 64 * MiB)]
    [InlineData("PUT", $"parts/{Hash}/data", 64 * GiB)]
    [InlineData("POST", "translations", 64 * MiB)]
    [InlineData("POST", "models/m/explain", 64 * KiB)]
    public void ABodyOverItsLimitIsRefusedBeforeItIsSent(string method, string route, long limit)
    {
        using StreamReader answer = AnnounceBody(method, route, limit + 1);

        Assert.StartsWith("HTTP/1.1 413", answer.ReadLine(), StringComparison.Ordinal);
    }

    [Fact]
    public void ABatchPastAJobsLastLineIsRefused()
    {
        const int MostLinesInAJob = 100_000_000;

        Assert.Equal(413, Put($"jobs/{Hash}/input/{MostLinesInAJob}", "x\n"));
    }

    [Fact]
    public void AnUploadWaitsWhileOthersFillTheNode()
    {
        // A node takes 256 MiB of bodies at once. It lets these four uploads begin, and they then send nothing.
        StreamReader[] stalled =
        [
            .. Enumerable.Range(0, 4).Select(_ => AnnounceBody("PUT", "models/m/tuning", 64 * MiB)),
        ];
        Assert.All(stalled, answer => Assert.StartsWith("HTTP/1.1 100", answer.ReadLine(), StringComparison.Ordinal));

        HttpAnswer refused = _http.Put("/api/v1/models/m", "{}");
        Assert.Equal(429, refused.Status);
        Assert.Equal(TimeSpan.FromSeconds(1), refused.RetryAfter);
        Assert.Equal(200, _http.Get("/ready").Status);

        foreach (StreamReader upload in stalled)
        {
            upload.Dispose();
        }

        // With room again, the node reads the body, and finds that it is no manifest.
        core.Node.WaitUntil(() => Put("models/m", "{}") == 400);
    }

    [Fact]
    public void AJobBeyondThoseRunningWaitsForOneToEnd()
    {
        const int MostRunningJobs = 200;
        const int KeyOfOneMore = MostRunningJobs;
        core.Node.Run($"model push {workload.Model}").Succeeded();
        HttpAnswer[] started = [.. Enumerable.Range(0, MostRunningJobs).Select(StartJob)];
        Assert.All(started, answer => Assert.Equal(200, answer.Status));

        // One more is refused, but a job that already runs can be asked for again.
        Assert.Equal(429, StartJob(KeyOfOneMore).Status);
        Assert.Equal(200, StartJob(key: 0).Status);

        _http.Send(HttpMethod.Post, $"/api/v1/jobs/{started[0].Json().Text("id")}/cancel");
        Assert.Equal(200, StartJob(KeyOfOneMore).Status);
    }

    public void Dispose() => _http.Dispose();

    private static string WithPathInFirstPart(string manifest, string field)
    {
        string value = JsonElement.Parse(manifest).Items("parts")[0].Text(field)!;
        return manifest.Replace(value, "../../out", StringComparison.Ordinal);
    }

    /// <summary>Puts a body to a route under /api/v1, and returns the status.</summary>
    private int Put(string route, string body) => _http.Put($"/api/v1/{route}", body).Status;

    /// <summary>Requests with different keys are different jobs.</summary>
    private HttpAnswer StartJob(int key)
    {
        var request = new StringContent($$"""{"model": "toy", "key": "{{key}}"}""", Encoding.UTF8, "application/json");
        return _http.Send(HttpMethod.Post, "/api/v1/translations", request);
    }

    /// <summary>
    /// Sends only the head of a request, which asks whether a body of this length may follow. The reader gives the
    /// node's answer, and closes the connection when it is disposed.
    /// </summary>
    private StreamReader AnnounceBody(string method, string route, long bytes)
    {
        string head = $"""
            {method} /api/v1/{route} HTTP/1.1
            Host: localhost
            Content-Type: application/json
            Content-Length: {bytes}
            Expect: 100-continue
            """;
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { ReceiveTimeout = 60_000 };
        socket.Connect(IPAddress.Loopback, new Uri(core.Node.Url).Port);
        socket.Send(Encoding.ASCII.GetBytes(head.ReplaceLineEndings("\r\n") + "\r\n\r\n"));
        return new StreamReader(new NetworkStream(socket, ownsSocket: true));
    }
}
