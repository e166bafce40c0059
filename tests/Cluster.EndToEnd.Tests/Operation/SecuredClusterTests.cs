using System.Diagnostics;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Text.Json;

namespace Cluster.EndToEnd.Tests.Operation;

/// <summary>A cluster with TLS and API keys: whom it lets in, whom it refuses, and that it shows no secret.</summary>
[Collection(nameof(Workload))]
public sealed class SecuredClusterTests(Workload workload, SecuredCore core) : IClassFixture<SecuredCore>
{
    private const string OtherAuthority = "its certificate is from another authority";

    [Fact]
    public void ItTranslatesAndCountsWhatItDid()
    {
        // These lines make two full tasks and part of a third.
        const int Lines = 1200;
        const int Tasks = 3;
        string[] lines = [.. File.ReadLines(workload.Bulk).Take(Lines)];
        string output = core.Folder["out"];
        core.Run($"model push {workload.Model}").Succeeded();

        // The tasks wait in the queue until a worker joins.
        using BackgroundProcess client = StartClientWithKeyInVariable(core.Folder.Write("in", lines), output);
        client.WaitUntil(() => CoreMetric("mtc_queued_tasks") == Tasks);
        string workerUrl = $"http://127.0.0.1:{Loopback.FreePort()}";
        using NodeProcess worker = StartWorker(
            "worker",
            core.Node.Address,
            $"--tls {core.WorkerTls} --http {workerUrl}"
        );
        client.WaitForExit().Succeeded();
        Assert.Equal(workload.BulkTranslation.Split('\n').Take(Lines), File.ReadLines(output));

        using var workerHttp = new HttpCaller(workerUrl);
        HttpAnswer counted = workerHttp.Get("/metrics");
        Assert.Equal(Lines, counted.Metric("mtc_translated_lines_total"));
        Assert.Equal(lines.Sum(line => line.Split(' ').Length), counted.Metric("mtc_translated_words_total"));
        Assert.Equal(Tasks, counted.Metric("""mtc_task_duration_seconds_count{kind="translate"}"""));
        Assert.Equal(0, CoreMetric("""mtc_task_retries_total{reason="failed"}"""));

        worker.Signal("TERM");
        string logs = worker.WaitForExit().Succeeded().Error + core.Node.Error + client.Error;
        Assert.DoesNotContain(core.Key, logs, StringComparison.Ordinal);
    }

    [Fact]
    public void ANodeWithNoCertificateOrAnotherAuthoritysIsRefused()
    {
        using NodeProcess plain = StartWorker("plain", core.Node.Address);
        using NodeProcess stranger = StartWorker("stranger", core.Node.Address, $"--tls {core.StrangerTls}");
        core.Node.WaitForLog(OtherAuthority);
        plain.WaitForLog("--tls from one authority");
        stranger.WaitForLog("--tls from one authority");

        AssertTlsWithoutACertificateIsRefused();

        Assert.DoesNotContain("Ready.", plain.Error + stranger.Error, StringComparison.Ordinal);
        JsonElement[] members = core.Run("status --json").Succeeded().Json().Items("members");
        IEnumerable<JsonElement> admitted = members.Where(member => member.Text("status") is "up" or "joining");
        Assert.Equal([core.Node.Address], admitted.Select(member => member.Text("address")));
    }

    [Fact]
    public void ANodeDoesNotJoinAnotherAuthoritysClusterButWaitsForItsOwn()
    {
        string address = $"127.0.0.1:{Loopback.FreePort()}";
        using NodeProcess theirCore = StartCore("their-core", address, core.StrangerTls);
        using NodeProcess ourWorker = StartWorker("our-worker", address, $"--tls {core.WorkerTls}");

        ourWorker.WaitForLog(OtherAuthority);
        Assert.Single(theirCore.Members());

        // A core node of our own takes over the address, and the worker is still trying it.
        theirCore.Kill();
        using NodeProcess ourCore = StartCore("our-core", address, core.CoreTls);
        Assert.Contains(ourWorker.Address, ourCore.Get("status").GetRawText(), StringComparison.Ordinal);
    }

    [Fact]
    public void EveryRouteButTheProbesNeedsAKey()
    {
        using var http = new HttpCaller(core.Node.Url, core.Authority);
        List<Route> routes = DocumentedRoutesButTheProbes(http);
        Assert.Contains(new Route(HttpMethod.Post, "/api/v1/translations"), routes);
        routes.Add(new Route(HttpMethod.Get, "/metrics"));
        routes.Add(new Route(HttpMethod.Get, "/api/v1/openapi.json"));
        routes.Add(new Route(HttpMethod.Get, "/health/../api/v1/status"));

        var noKey = new HttpHeader("Authorization", "");
        var longerKey = HttpHeader.Bearer(core.Key + "x");
        var shorterKey = HttpHeader.Bearer(core.Key[..^1]);
        Assert.All(routes, route =>
        {
            Assert.Equal(401, http.Send(route.Method, route.Path, header: noKey).Status);
            Assert.Equal(403, http.Send(route.Method, route.Path, header: longerKey).Status);
            Assert.Equal(403, http.Send(route.Method, route.Path, header: shorterKey).Status);
        });
        Assert.Equal(200, http.Get("/health").Status);
        Assert.Equal(200, http.Get("/ready").Status);
    }

    [Fact]
    public void AClientIsToldWhatItLacks()
    {
        Outcome noKey = core.Node.Run($"status --ca {core.Authority}");
        AssertRefusedWithoutSecret(noKey, "needs its key");

        Outcome wrongKey = core.Node.Run($"status --ca {core.Authority} --api-key secret");
        AssertRefusedWithoutSecret(wrongKey, "key is wrong");

        Outcome wrongAuthority = core.Node.Run($"status --ca {core.Folder["theirs/ca.crt"]} --api-key secret");
        AssertRefusedWithoutSecret(wrongAuthority, "--ca");

        string plainUrl = core.Node.Url.Replace("https", "http", StringComparison.Ordinal);
        AssertRefusedWithoutSecret(Mtc.Run($"status --cluster {plainUrl}"), "https");
    }

    /// <summary>
    /// The address 0.0.0.0 is not loopback, so these calls are refused. It still means this machine, so a call that got
    /// through would reach only the test's own port.
    /// </summary>
    [Fact]
    public void AnUnprotectedCallBeyondLoopbackIsRefusedBeforeItConnects()
    {
        using var listener = new TcpListener(IPAddress.Loopback, port: 0);
        listener.Start();
        string address = $"0.0.0.0:{((IPEndPoint)listener.LocalEndpoint).Port}";
        string url = $"http://{address}";

        AssertRefusedWithoutSecret(
            Mtc.Run($"status --cluster {url} --api-key secret"),
            "clear text",
            ExitStatus.WrongCall
        );
        AssertRefusedWithoutSecret(Mtc.Run($"node --role worker --join {address}"), "--insecure", ExitStatus.WrongCall);
        Assert.False(listener.Pending());
    }

    [Theory]
    [InlineData("no option --apikey", "node --apikey=secret")]
    [InlineData("no option --databse", "node --role core --databse Host=db;Password=secret")]
    [InlineData("--listen takes", "node --listen postgres://mtc:secret@db/mtc")]
    public void AWrongCallIsRefusedWithoutItsSecret(string reason, string call) =>
        AssertRefusedWithoutSecret(Mtc.Run(call), reason, ExitStatus.WrongCall);

    [SkippableFact]
    public void OnlyTheirOwnerCanReadTheFiles()
    {
        if (OperatingSystem.IsWindows())
        {
            throw new SkipException("Needs Unix permissions.");
        }

        string[] files = Directory.GetFiles(core.Folder["ours"], "*", SearchOption.AllDirectories);

        // The authority's folder has three files, and so has each of the two nodes' folders.
        Assert.Equal(3 + 3 + 3, files.Length);
        foreach (string file in files)
        {
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(file));
        }
    }

    /// <summary>The calls here use the word "secret" for every key and password.</summary>
    private static void AssertRefusedWithoutSecret(Outcome outcome, string reason, int status = ExitStatus.Failure)
    {
        Assert.Contains(reason, outcome.Error, StringComparison.Ordinal);
        Assert.Equal(status, outcome.Status);
        Assert.DoesNotContain("secret", outcome.Error, StringComparison.Ordinal);
    }

    private NodeProcess StartWorker(string name, string join, CommandLine? options = null) =>
        NodeProcess.StartWorker(core.Folder[name], join, options);

    private NodeProcess StartCore(string name, string address, string tls) =>
        NodeProcess.Start(core.Folder[name], $"--role core --listen {address} --http 127.0.0.1:0 --tls {tls}");

    private BackgroundProcess StartClientWithKeyInVariable(string input, string output)
    {
        ProcessStartInfo start = Mtc.Describe(
            $"translate --model toy --input {input} --output {output} --cluster {core.Node.Url}"
        );
        start.Environment["MTC_API_KEY"] = core.Key;
        start.Environment["MTC_CA"] = core.Authority;
        return new BackgroundProcess(start);
    }

    /// <summary>Reads a metric as Prometheus would, with the second key.</summary>
    private double CoreMetric(string series)
    {
        using var http = new HttpCaller(core.Node.Url, core.Authority);
        return http.Get("/metrics", HttpHeader.Bearer(SecuredCore.SecondKey)).Metric(series);
    }

    private void AssertTlsWithoutACertificateIsRefused()
    {
        using var socket = new TcpClient();
        socket.Connect(IPEndPoint.Parse(core.Node.Address));
        using var tls = new SslStream(socket.GetStream());
        var options = new SslClientAuthenticationOptions
        {
            TargetHost = "core",
            CertificateChainPolicy = HttpCaller.TrustingOnly(core.Authority),
        };

        // Whether the client's side of the handshake fails depends on the version of TLS, so the node's log decides.
        Record.Exception(() => tls.AuthenticateAsClient(options));
        core.Node.WaitForLog("did not provide a certificate");
    }

    /// <summary>Reads the routes from the OpenAPI document, so that a new one is covered too.</summary>
    private List<Route> DocumentedRoutesButTheProbes(HttpCaller http)
    {
        JsonElement document = http.Get("/api/v1/openapi.json", HttpHeader.Bearer(core.Key)).Json();
        List<Route> routes = [];
        foreach (JsonProperty path in document.GetProperty("paths").EnumerateObject())
        {
            if (path.Name is "/health" or "/ready")
            {
                continue;
            }

            // Any text will do for a parameter such as {id}.
            string filledIn = path.Name.Replace('{', '0').Replace('}', '0');
            foreach (JsonProperty method in path.Value.EnumerateObject())
            {
                routes.Add(new Route(HttpMethod.Parse(method.Name), filledIn));
            }
        }

        return routes;
    }

    private sealed record Route(HttpMethod Method, string Path);
}
