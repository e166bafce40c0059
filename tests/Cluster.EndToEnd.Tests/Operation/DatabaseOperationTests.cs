using System.Text.Json;
using Cluster.EndToEnd.Tests.Nodes;

namespace Cluster.EndToEnd.Tests.Operation;

[Collection(nameof(Workload))]
public sealed class DatabaseOperationTests(Workload workload) : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public void ANodeIsAliveThroughoutAndReadyOnlyWithItsDatabase()
    {
        using var postgres = new Postgres();
        Outcome refused = Mtc.Run(
            "node",
            "--listen",
            "127.0.0.1:0",
            "--http",
            "127.0.0.1:0",
            "--database",
            $"{postgres.ConnectionString};Password=wrong-secret"
        );
        Assert.Equal(
            (1, true, false),
            (
                refused.Status,
                refused.Error.Contains("authentication failed", StringComparison.Ordinal),
                refused.Error.Contains("secret", StringComparison.Ordinal)
            )
        );

        postgres.Control("stop").Succeeded();
        string url = $"http://127.0.0.1:{Background.FreePort()}";
        using var http = new Caller(url);
        using var node = new Background(
            "node",
            "--role",
            "core",
            "--data",
            _folder["data"],
            "--listen",
            "127.0.0.1:0",
            "--http",
            url,
            "--database",
            postgres.Url,
            "--log-format",
            "json"
        );
        void Expect(string ready)
        {
            node.Until(() =>
                http.Probe("/health") == 200 && http.Get("/ready").Body.Contains(ready, StringComparison.Ordinal)
            );
            Assert.Equal(
                ready == "\"ready\"" ? (200, 1) : (503, 0),
                (http.Probe("/ready"), http.Get("/metrics").Metric("mtc_ready"))
            );
        }

        Expect("it is starting");
        postgres.Control("start").Succeeded();
        Expect("\"ready\"");
        postgres.Control("stop").Succeeded();
        Expect("its database does not answer");
        postgres.Control("start").Succeeded();
        Expect("\"ready\"");
        node.Signal("TERM");
        node.Until(() => http.Probe("/ready") == 503);

        string log = node.Finish().Succeeded().Error;
        Assert.All(log.Split('\n', StringSplitOptions.RemoveEmptyEntries), line =>
            Assert.True(JsonElement.Parse(line).TryGetProperty("message", out _))
        );
        Assert.All([Postgres.Password, Uri.EscapeDataString(Postgres.Password)], password =>
            Assert.DoesNotContain(password, log, StringComparison.Ordinal)
        );
    }

    [SkippableFact]
    public void AJobThatWasDumpedWhileItRanFinishesFromTheRestoredDatabase()
    {
        using var postgres = new Postgres();
        string job;
        using (
            var first = NodeProcess.Core(
                _folder["first"],
                "--database",
                postgres.Url,
                "--role",
                "core",
                "--model",
                workload.Model
            )
        )
        {
            using var client = new Background(
                "translate",
                "--model",
                "toy",
                "--input",
                workload.Bulk,
                "--output",
                _folder["out"],
                "--cluster",
                first.Url
            );
            client.Until(() =>
                first.Get("jobs").EnumerateArray().Any(listed => listed.GetProperty("input_closed").GetBoolean())
            );
            job = first.Get("jobs")[0].GetProperty("id").GetString()!;
            using var worker = NodeProcess.Worker(_folder["worker"], first.Address);
            worker.Until(() => first.Get($"jobs/{job}").GetProperty("tasks_done").GetInt32() > 0);
            worker.Kill();
            postgres.Tool("pg_dump", "--format=custom", $"--file={_folder["dump"]}", postgres.Url).Succeeded();
        }

        string restored = $"{postgres.Url}_restored";
        postgres.Tool("psql", "--command=CREATE DATABASE postgres_restored", postgres.Url).Succeeded();
        postgres
            .Tool("pg_restore", "--no-owner", "--single-transaction", $"--dbname={restored}", _folder["dump"])
            .Succeeded();
        using var second = NodeProcess.Core(_folder["second"], "--database", restored, "--log-format", "json");

        second.Until(() => second.Get($"jobs/{job}").GetProperty("status").GetString() == "finished");
        Assert.Equal(workload.Translated, second.Run("job", "result", job).Succeeded().Output);
        Assert.Contains($"\"job\":\"{job}\"", second.Error, StringComparison.Ordinal);
    }
}
