using System.Diagnostics;
using System.Text.Json;

namespace Cluster.EndToEnd.Tests.Nodes;

/// <summary>The default cluster: one core node that keeps its state in SQLite, and any number of workers.</summary>
[Collection(nameof(Workload))]
public sealed class SqliteClusterTests(Workload workload) : IDisposable
{
    private const int BulkTasks = Workload.BulkLines / Workload.LinesPerTask;

    private readonly TempFolder _folder = new();

    [Fact]
    public void WorkersThatJoinLaterFinishAJobWhoseClientWasKilled()
    {
        using var core = NodeProcess.StartCore(_folder["core"], $"--role core --model {workload.Model}");
        string output = _folder["out"];
        CommandLine translate = $"translate --model toy --input {workload.Bulk} --output {output}";
        using (BackgroundProcess client = core.StartClient(translate))
        {
            // No node decodes yet, so the tasks pile up.
            client.WaitUntil(() => core.Get("status").Whole("queued_tasks") >= BulkTasks / 2);
            client.Kill();
        }

        // The job goes on without its client.
        using var first = NodeProcess.StartWorker(_folder["first"], core.Address);
        using var second = NodeProcess.StartWorker(_folder["second"], core.Address);
        core.WaitUntil(() => core.TasksDoneBy(first) + core.TasksDoneBy(second) > 0);
        Assert.False(File.Exists(output));

        // The same command finds the job again.
        Assert.Contains("reusing", core.Run(translate).Succeeded().Error, StringComparison.Ordinal);
        Assert.Equal(workload.BulkTranslation, File.ReadAllText(output));
        AssertTheJobCommandsGiveTheResult(core);
        AssertEachTaskWasDoneOnce(core);

        // Three processes tune a local folder to the bytes of local tuning.
        core.Run(workload.TuneCall(workload.CopyModelTo(_folder["local"]))).Succeeded();
        Assert.Equal(workload.TunedManifest, File.ReadAllText(_folder["local/model.json"]));

        // A worker that is asked to stop ends cleanly, and has written nothing to standard output.
        first.Signal("TERM");
        Assert.Equal("", first.WaitForExit().Succeeded().Output);
    }

    [Fact]
    public void TuningSurvivesTheServerBeingKilledAndIsNotDoneTwice()
    {
        CommandLine tune = workload.TuneCall("toy");
        using var core = NodeProcess.StartCore(_folder["core"], $"--model {workload.Model}");
        using (BackgroundProcess client = core.StartClient(tune))
        {
            client.WaitUntil(() => core.TasksDoneBy(core) > 2);
            core.Kill();
        }

        using NodeProcess restarted = core.StartAgain();
        Assert.Contains("reusing", restarted.Run(tune).Succeeded().Error, StringComparison.Ordinal);

        // The name now stands for the tuned model, and yet the same command starts no second job.
        restarted.Run(tune).Succeeded();
        Assert.Equal(1, restarted.Get("jobs").GetArrayLength());

        restarted.Run($"model pull toy {_folder["pulled"]}").Succeeded();
        Assert.Equal(workload.TunedManifest, File.ReadAllText(_folder["pulled/model.json"]));

        const string Line = "f1 f5 f2\n";
        Outcome local = Mtc.Pipe(Line, $"translate --model {_folder["pulled"]}").Succeeded();
        Outcome onCluster = Mtc.Pipe(Line, $"translate --model toy --cluster {restarted.Url}");
        Assert.Equal(local.Output, onCluster.Output);
    }

    [Fact]
    public async Task ANodeSetUpByVariablesAnswersLinesAsTheyArriveAndRefusesBadCalls()
    {
        ProcessStartInfo start = Mtc.Describe("node");
        start.Environment["MTC_DATA"] = _folder["core"];
        start.Environment["MTC_LISTEN"] = "localhost:0";
        start.Environment["MTC_HTTP"] = "http://localhost:0";
        using var core = new NodeProcess(start);
        core.Run($"model push {workload.Model} --name m").Succeeded();

        await AssertLinesAreAnsweredAsTheyArriveAsync(core);
        Assert.True(core.Get("openapi.json").GetProperty("paths").TryGetProperty("/api/v1/jobs/{id}/result", out _));
        AssertClashingNodesAreRefused(core);
        AssertBadNamesAreRefused(core);

        core.Kill();
        AssertRefused(core.Run("status"), "Check that `mtc node` is running");
    }

    public void Dispose() => _folder.Dispose();

    /// <summary>Expects no output, and one line of error that gives the reason.</summary>
    private static void AssertRefused(Outcome outcome, string reason, int status = ExitStatus.Failure)
    {
        Assert.Equal(status, outcome.Status);
        Assert.Equal("", outcome.Output);
        string message = Assert.Single(outcome.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries));
        Assert.Contains(reason, message, StringComparison.Ordinal);
    }

    private static void AssertEachTaskWasDoneOnce(NodeProcess core)
    {
        JsonElement status = core.Run("status --json").Succeeded().Json();
        JsonElement[] members = status.Items("members");

        IEnumerable<string?> roles = members.Select(member => member.Items("roles")[0].GetString());
        Assert.Equal(["core", "worker", "worker"], roles.Order());
        Assert.Equal(BulkTasks, members.Sum(member => member.Whole("tasks_done")));
        Assert.Equal(0, status.Whole("queued_tasks"));
    }

    private void AssertTheJobCommandsGiveTheResult(NodeProcess core)
    {
        JsonElement jobs = core.Run("job list --json").Succeeded().Json();
        string job = jobs[0].Text("id")!;

        Assert.Contains("finished", core.Run($"job watch {job}").Succeeded().Output, StringComparison.Ordinal);
        Assert.Equal(workload.BulkTranslation, core.Run($"job result {job}").Succeeded().Output);
    }

    private async Task AssertLinesAreAnsweredAsTheyArriveAsync(NodeProcess core)
    {
        string[] lines = [.. File.ReadLines(workload.Bulk).Take(3)];
        string[] translations = workload.BulkTranslation.Split('\n');

        using Process pipe = Mtc.Start($"translate --model m --cluster {core.Url}");
        for (int i = 0; i < lines.Length; i++)
        {
            await pipe.StandardInput.WriteLineAsync(lines[i]);
            Assert.Equal(translations[i], await pipe.StandardOutput.ReadLineAsync());
        }

        pipe.StandardInput.Close();
        await pipe.WaitForExitAsync();
        Assert.Equal(0, pipe.ExitCode);

        // A pipe removes its job when it ends.
        Assert.Equal(0, core.Get("jobs").GetArrayLength());
    }

    private void AssertClashingNodesAreRefused(NodeProcess core)
    {
        Outcome sameData = Mtc.Run($"node --data {_folder["core"]} --listen 127.0.0.1:0 --http 127.0.0.1:0");
        AssertRefused(sameData, "Another core node");

        Outcome secondCore = Mtc.Run($"node --data {_folder["other"]} --join {core.Address}");
        AssertRefused(secondCore, "PostgreSQL", ExitStatus.WrongCall);

        Outcome samePort = Mtc.Run($"node --data {_folder["other"]} --listen {core.Address} --http 127.0.0.1:0");
        AssertRefused(samePort, "Cannot listen");
    }

    private void AssertBadNamesAreRefused(NodeProcess core)
    {
        AssertRefused(core.Run($"model push {workload.Model} --name ../up"), "cannot name");
        AssertRefused(core.Run("translate --model m --system nope"), "no system 'nope'");

        core.Run("model remove m").Succeeded();
        AssertRefused(core.Run("translate --model m"), "no model 'm'");
    }
}
