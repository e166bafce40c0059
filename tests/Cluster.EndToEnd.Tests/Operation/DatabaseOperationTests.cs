using System.Text.Json;

namespace Cluster.EndToEnd.Tests.Operation;

/// <summary>What an operator sees when PostgreSQL is away, and when it is backed up and restored.</summary>
[Collection(nameof(Workload))]
public sealed class DatabaseOperationTests(Workload workload) : IDisposable
{
    private readonly TempFolder _folder = new();

    [SkippableFact]
    public void ANodeIsAliveThroughoutAndReadyOnlyWithItsDatabase()
    {
        using var postgres = new Postgres();
        AssertAWrongPasswordIsRefusedAndNotShown(postgres);

        // The node starts while its database is down.
        postgres.Stop();
        string url = $"http://127.0.0.1:{Loopback.FreePort()}";
        using var http = new HttpCaller(url);
        CommandLine call = $"node --role core --data {_folder["data"]} --listen 127.0.0.1:0 --http {url}";
        using BackgroundProcess node = Mtc.StartInBackground($"{call} --database {postgres.Url} --log-format json");
        ExpectUnready(node, http, reason: "it is starting");

        postgres.Start();
        ExpectReady(node, http);

        postgres.Stop();
        ExpectUnready(node, http, reason: "its database does not answer");

        postgres.Start();
        ExpectReady(node, http);

        // A node that is asked to stop says that it is unready before it goes.
        node.Signal("TERM");
        node.WaitUntil(() => http.TryGetStatus("/ready") == 503);
        AssertTheLogIsJsonWithoutThePassword(node.WaitForExit().Succeeded().Error);
    }

    [SkippableFact]
    public void AJobThatWasDumpedWhileItRanFinishesFromTheRestoredDatabase()
    {
        using var postgres = new Postgres();
        string dump = _folder["dump"];
        string job = StartAJobAndDumpItUnfinished(postgres, dump);

        // A URL ends with the name of its database, which is "postgres" for the first.
        string restored = $"{postgres.Url}_restored";
        const string CreateDatabase = "CREATE DATABASE postgres_restored";
        postgres.RunTool("psql", $"--command={CreateDatabase} {postgres.Url}");
        postgres.RunTool("pg_restore", $"--no-owner --single-transaction --dbname={restored} {dump}");
        using var node = NodeProcess.StartCore(_folder["second"], $"--database {restored} --log-format json");

        node.WaitUntil(() => node.Get($"jobs/{job}").Text("status") == "finished");
        Assert.Equal(workload.BulkTranslation, node.Run($"job result {job}").Succeeded().Output);

        // The log names the job in a field of its own.
        Assert.Contains($"\"job\":\"{job}\"", node.Error, StringComparison.Ordinal);
    }

    public void Dispose() => _folder.Dispose();

    private static void AssertAWrongPasswordIsRefusedAndNotShown(Postgres postgres)
    {
        string database = $"{postgres.ConnectionString};Password=wrong-secret";

        Outcome refused = Mtc.Run($"node --listen 127.0.0.1:0 --http 127.0.0.1:0 --database {database}");

        Assert.Equal(ExitStatus.Failure, refused.Status);
        Assert.Contains("authentication failed", refused.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("secret", refused.Error, StringComparison.Ordinal);
    }

    private static void ExpectReady(BackgroundProcess node, HttpCaller http)
    {
        node.WaitUntil(() => IsAliveAndSays(http, "\"ready\""));
        Assert.Equal(200, http.TryGetStatus("/ready"));
        Assert.Equal(1, http.Get("/metrics").Metric("mtc_ready"));
    }

    private static void ExpectUnready(BackgroundProcess node, HttpCaller http, string reason)
    {
        node.WaitUntil(() => IsAliveAndSays(http, reason));
        Assert.Equal(503, http.TryGetStatus("/ready"));
        Assert.Equal(0, http.Get("/metrics").Metric("mtc_ready"));
    }

    private static bool IsAliveAndSays(HttpCaller http, string readiness) =>
        http.TryGetStatus("/health") == 200 && http.Get("/ready").Body.Contains(readiness, StringComparison.Ordinal);

    private static void AssertTheLogIsJsonWithoutThePassword(string log)
    {
        foreach (string line in log.Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            Assert.True(JsonElement.Parse(line).TryGetProperty("message", out _), line);
        }

        Assert.DoesNotContain(Postgres.Password, log, StringComparison.Ordinal);
        Assert.DoesNotContain(Uri.EscapeDataString(Postgres.Password), log, StringComparison.Ordinal);
    }

    /// <summary>Returns the job's id. The nodes and the client are killed afterwards.</summary>
    private string StartAJobAndDumpItUnfinished(Postgres postgres, string dump)
    {
        CommandLine options = $"--database {postgres.Url} --role core --model {workload.Model}";
        using var core = NodeProcess.StartCore(_folder["first"], options);
        using var client = core.StartClient($"translate --model toy --input {workload.Bulk} --output {_folder["out"]}");

        // Once the job has all its input, it can finish without its client.
        client.WaitUntil(() => core.Get("jobs").EnumerateArray().Any(listed => listed.Flag("input_closed")));
        string job = core.Get("jobs")[0].Text("id")!;

        // The only worker is killed as soon as it has done some of the tasks.
        using var worker = NodeProcess.StartWorker(_folder["worker"], core.Address);
        worker.WaitUntil(() => core.Get($"jobs/{job}").Whole("tasks_done") > 0);
        worker.Kill();

        postgres.RunTool("pg_dump", $"--format=custom --file={dump} {postgres.Url}");
        return job;
    }
}
