using System.Diagnostics;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Text.Json;
using Cluster.EndToEnd.Tests.Nodes;

namespace Cluster.EndToEnd.Tests.Operation;

/// <summary>A core node with TLS and two keys, and the folders of two authorities.</summary>
public sealed class SecuredCore : IDisposable
{
    public const string SecondKey = "a-second-key-for-the-scraper";

    public SecuredCore()
    {
        Mtc.Run("certificates", Folder["ours"], "--node", "core", "--node", "worker").Succeeded();
        Mtc.Run("certificates", Folder["theirs"], "--node", "stranger").Succeeded();

        // The stranger would take us, so any refusal is ours.
        File.AppendAllText(Folder["theirs/stranger/ca.crt"], File.ReadAllText(Ca));
        Key = File.ReadAllText(Folder["ours/api-key"]).Trim();
        Node = Start(
            "core",
            "--role",
            "core",
            "--listen",
            "127.0.0.1:0",
            "--http",
            "https://127.0.0.1:0",
            "--tls",
            Folder["ours/core"],
            "--api-key-file",
            Folder.Write("keys", Key, "# Prometheus", SecondKey)
        );
    }

    internal TempFolder Folder { get; } = new();

    internal NodeProcess Node { get; }

    internal string Key { get; }

    internal string Ca => Folder["ours/ca.crt"];

    public void Dispose()
    {
        Node.Dispose();
        Folder.Dispose();
    }

    internal NodeProcess Start(string name, params string[] options) =>
        new(Mtc.Describe("dotnet", [Mtc.Dll, "node", "--data", Folder[name], "--threads", "1", .. options]));

    internal Outcome Run(params string[] args) =>
        Node.Run([.. args, "--ca", Ca, "--api-key-file", Folder["ours/api-key"]]);
}

[Collection(nameof(Workload))]
public sealed class SecuredClusterTests(Workload workload, SecuredCore core) : IClassFixture<SecuredCore>
{
    [Fact]
    public void ItTranslatesAndCountsWhatItDid()
    {
        string[] lines = [.. File.ReadLines(workload.Bulk).Take(1200)];
        string url = $"http://127.0.0.1:{Background.FreePort()}";
        using var coreHttp = new Caller(core.Node.Url, core.Ca);
        using var workerHttp = new Caller(url);
        Answer CoreMetrics() => coreHttp.Get("/metrics", ("Authorization", $"Bearer {SecuredCore.SecondKey}"));
        core.Run("model", "push", workload.Model).Succeeded();

        ProcessStartInfo start = Mtc.Describe(
            "dotnet",
            Mtc.Dll,
            "translate",
            "--model",
            "toy",
            "--input",
            core.Folder.Write("in", lines),
            "--output",
            core.Folder["out"],
            "--cluster",
            core.Node.Url
        );
        (start.Environment["MTC_API_KEY"], start.Environment["MTC_CA"]) = (core.Key, core.Ca);
        using var client = new Background(start);
        client.Until(() => CoreMetrics().Metric("mtc_queued_tasks") == 3);
        using NodeProcess worker = core.Start(
            "worker",
            "--role",
            "worker",
            "--join",
            core.Node.Address,
            "--tls",
            core.Folder["ours/worker"],
            "--http",
            url
        );
        client.Finish().Succeeded();

        Assert.Equal(workload.Translated.Split('\n').Take(1200), File.ReadLines(core.Folder["out"]));
        Answer counted = workerHttp.Get("/metrics");
        Assert.Equal(
            (1200, lines.Sum(line => line.Split(' ').Length), 3),
            (
                counted.Metric("mtc_translated_lines_total"),
                counted.Metric("mtc_translated_words_total"),
                counted.Metric("mtc_task_duration_seconds_count{kind=\"translate\"}")
            )
        );
        Assert.Equal(0, CoreMetrics().Metric("mtc_task_retries_total{reason=\"failed\"}"));

        worker.Signal("TERM");
        Assert.DoesNotContain(
            core.Key,
            worker.Finish().Succeeded().Error + core.Node.Error + client.Error,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void ANodeWithNoCertificateOrAnotherAuthoritysIsRefused()
    {
        using NodeProcess plain = core.Start("plain", "--role", "worker", "--join", core.Node.Address);
        using NodeProcess stranger = core.Start(
            "stranger",
            "--role",
            "worker",
            "--join",
            core.Node.Address,
            "--tls",
            core.Folder["theirs/stranger"]
        );
        core.Node.Until(() =>
            core.Node.Error.Contains("its certificate is from another authority", StringComparison.Ordinal)
        );
        Assert.All([plain, stranger], node =>
            node.Until(() => node.Error.Contains("--tls from one authority", StringComparison.Ordinal))
        );

        // Speaks TLS, but shows no certificate.
        using var socket = new TcpClient();
        socket.Connect(IPEndPoint.Parse(core.Node.Address));
        using var tls = new SslStream(socket.GetStream());
        Record.Exception(() =>
            tls.AuthenticateAsClient(
                new SslClientAuthenticationOptions
                {
                    TargetHost = "core",
                    CertificateChainPolicy = Caller.Trusting(core.Ca),
                }
            )
        );
        core.Node.Until(() => core.Node.Error.Contains("did not provide a certificate", StringComparison.Ordinal));

        Assert.DoesNotContain("Ready.", plain.Error + stranger.Error, StringComparison.Ordinal);
        JsonElement members = JsonElement.Parse(core.Run("status", "--json").Succeeded().Output).GetProperty("members");
        Assert.Equal(
            [core.Node.Address],
            members
                .EnumerateArray()
                .Where(member => member.GetProperty("status").GetString() is "up" or "joining")
                .Select(member => member.GetProperty("address").GetString())
        );
    }

    [Fact]
    public void ANodeDoesNotJoinAnotherAuthoritysClusterButWaitsForItsOwn()
    {
        string address = $"127.0.0.1:{Background.FreePort()}";
        using NodeProcess theirs = core.Start(
            "their-core",
            "--role",
            "core",
            "--listen",
            address,
            "--http",
            "127.0.0.1:0",
            "--tls",
            core.Folder["theirs/stranger"]
        );
        using NodeProcess ours = core.Start(
            "our-worker",
            "--role",
            "worker",
            "--join",
            address,
            "--tls",
            core.Folder["ours/worker"]
        );

        ours.Until(() => ours.Error.Contains("its certificate is from another authority", StringComparison.Ordinal));
        Assert.Equal(1, theirs.Get("status").GetProperty("members").GetArrayLength());

        theirs.Kill();
        using NodeProcess own = core.Start(
            "own-core",
            "--role",
            "core",
            "--listen",
            address,
            "--http",
            "127.0.0.1:0",
            "--tls",
            core.Folder["ours/core"]
        );
        Assert.Contains(ours.Address, own.Get("status").GetRawText(), StringComparison.Ordinal);
    }

    [Fact]
    public void EveryRouteButTheProbesNeedsAKey()
    {
        using var http = new Caller(core.Node.Url, core.Ca);
        JsonElement paths = JsonElement
            .Parse(http.Get("/api/v1/openapi.json", ("Authorization", $"Bearer {core.Key}")).Body)
            .GetProperty("paths");
        (string Method, string Path)[] routes =
        [
            .. paths
                .EnumerateObject()
                .Where(path => path.Name is not ("/health" or "/ready"))
                .SelectMany(path =>
                    path.Value.EnumerateObject()
                        .Select(method => (method.Name, path.Name.Replace('{', '0').Replace('}', '0')))
                ),
        ];

        Assert.Contains(("post", "/api/v1/translations"), routes);
        Assert.All(
            [.. routes, ("get", "/metrics"), ("get", "/api/v1/openapi.json"), ("get", "/health/../api/v1/status")],
            ((string Method, string Path) route) =>
                Assert.Equal(
                    [401, 403, 403],
                    new[] { "", $"Bearer {core.Key}x", $"Bearer {core.Key[..^1]}" }.Select(header =>
                        http.Send(HttpMethod.Parse(route.Method), route.Path, null, ("Authorization", header)).Status
                    )
                )
        );
        Assert.Equal((200, 200), (http.Get("/health").Status, http.Get("/ready").Status));
    }

    [Fact]
    public void AClientIsToldWhatItLacks()
    {
        AssertRefused(1, "needs its key", core.Node.Run("status", "--ca", core.Ca));
        AssertRefused(1, "key is wrong", core.Node.Run("status", "--ca", core.Ca, "--api-key", "secret"));
        AssertRefused(1, "--ca", core.Node.Run("status", "--ca", core.Folder["theirs/ca.crt"], "--api-key", "secret"));
        AssertRefused(
            1,
            "https",
            Mtc.Run("status", "--cluster", core.Node.Url.Replace("https", "http", StringComparison.Ordinal))
        );
    }

    /// <summary>Each is refused before a socket opens.</summary>
    [Theory]
    [InlineData("clear text", "status --cluster http://192.0.2.1:5000 --api-key secret")]
    [InlineData("--insecure", "node --role worker --join 192.0.2.1:4053")]
    [InlineData("no option --apikey", "node --apikey=secret")]
    [InlineData("no option --databse", "node --role core --databse Host=db;Password=secret")]
    [InlineData("--listen takes", "node --listen postgres://mtc:secret@db/mtc")]
    public void AWrongCallIsRefusedWithoutItsSecret(string reason, string call) =>
        AssertRefused(2, reason, Mtc.Run(call.Split(' ')));

    [SkippableFact]
    public void OnlyTheirOwnerCanReadTheFiles()
    {
        Skip.If(OperatingSystem.IsWindows(), "Needs Unix permissions.");
        string[] files = Directory.GetFiles(core.Folder["ours"], "*", SearchOption.AllDirectories);
        Assert.Equal(3 + 3 + 3, files.Length);
        Assert.All(files, file =>
            Assert.True(
                OperatingSystem.IsWindows()
                    || File.GetUnixFileMode(file) == (UnixFileMode.UserRead | UnixFileMode.UserWrite)
            )
        );
    }

    private static void AssertRefused(int status, string reason, Outcome outcome)
    {
        Assert.Contains(reason, outcome.Error, StringComparison.Ordinal);
        Assert.Equal((status, false), (outcome.Status, outcome.Error.Contains("secret", StringComparison.Ordinal)));
    }
}
