using System.Diagnostics;
using System.Text.Json;

namespace Cluster.EndToEnd.Tests.Nodes;

[Collection(nameof(Workload))]
public sealed class SqliteClusterTests(Workload workload) : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void WorkersThatJoinLaterFinishAJobWhoseClientWasKilled()
    {
        using var core = NodeProcess.Core(_folder["core"], "--role", "core", "--model", workload.Model);
        string[] call = ["translate", "--model", "toy", "--input", workload.Bulk, "--output", _folder["out"]];
        using (var client = new Background([.. call, "--cluster", core.Url]))
        {
            client.Until(() => core.Get("status").GetProperty("queued_tasks").GetInt32() >= 12);
        }

        using var first = NodeProcess.Worker(_folder["first"], core.Address);
        using var second = NodeProcess.Worker(_folder["second"], core.Address);
        core.Until(() => core.TasksDone(first.Address) + core.TasksDone(second.Address) > 0);
        Assert.False(File.Exists(_folder["out"]));

        Assert.Contains("reusing", core.Run(call).Succeeded().Error, StringComparison.Ordinal);
        Assert.Equal(workload.Translated, File.ReadAllText(_folder["out"]));

        string job = JsonElement
            .Parse(core.Run("job", "list", "--json").Succeeded().Output)[0]
            .GetProperty("id")
            .GetString()!;
        Assert.Contains("finished", core.Run("job", "watch", job).Succeeded().Output, StringComparison.Ordinal);
        Assert.Equal(workload.Translated, core.Run("job", "result", job).Succeeded().Output);

        JsonElement status = JsonElement.Parse(core.Run("status", "--json").Succeeded().Output);
        Assert.Equal(
            ["core", "worker", "worker"],
            status
                .GetProperty("members")
                .EnumerateArray()
                .Select(member => member.GetProperty("roles")[0].GetString())
                .Order()
        );
        Assert.Equal(
            12_000 / 500,
            status.GetProperty("members").EnumerateArray().Sum(member => member.GetProperty("tasks_done").GetInt32())
        );
        Assert.Equal(0, status.GetProperty("queued_tasks").GetInt32());

        // Three processes tune a local folder to the bytes of local tuning.
        core.Run(workload.Tune(workload.CopyModel(_folder["local"]))).Succeeded();
        Assert.Equal(workload.Tuned, File.ReadAllText(_folder["local/model.json"]));

        first.Signal("TERM");
        Assert.Equal("", first.Finish().Succeeded().Output);
    }

    [Fact]
    public void TuningSurvivesTheServerBeingKilledAndIsNotDoneTwice()
    {
        using var core = NodeProcess.Core(_folder["core"], "--model", workload.Model);
        using (var client = new Background([.. workload.Tune("toy"), "--cluster", core.Url]))
        {
            client.Until(() => core.TasksDone(core.Address) > 2);
            core.Kill();
        }

        using NodeProcess again = core.Again();
        Assert.Contains("reusing", again.Run(workload.Tune("toy")).Succeeded().Error, StringComparison.Ordinal);
        again.Run(workload.Tune("toy")).Succeeded();
        Assert.Equal(1, again.Get("jobs").GetArrayLength());

        again.Run("model", "pull", "toy", _folder["pulled"]).Succeeded();
        Assert.Equal(workload.Tuned, File.ReadAllText(_folder["pulled/model.json"]));
        Assert.Equal(
            Mtc.Pipe("f1 f5 f2\n", "translate", "--model", _folder["pulled"]).Succeeded().Output,
            Mtc.Pipe("f1 f5 f2\n", "translate", "--model", "toy", "--cluster", again.Url).Output
        );
    }

    [Fact]
    public async Task ANodeSetUpByVariablesAnswersLinesAsTheyArriveAndRefusesBadCalls()
    {
        ProcessStartInfo start = Mtc.Describe("dotnet", Mtc.Dll, "node");
        (start.Environment["MTC_DATA"], start.Environment["MTC_LISTEN"], start.Environment["MTC_HTTP"]) = (
            _folder["core"],
            "localhost:0",
            "http://localhost:0"
        );
        using var core = new NodeProcess(start);
        core.Run("model", "push", workload.Model, "--name", "m").Succeeded();

        using Process pipe = Mtc.Start("translate", "--model", "m", "--cluster", core.Url);
        foreach (
            (string line, string translation) in File.ReadLines(workload.Bulk)
                .Zip(workload.Translated.Split('\n'))
                .Take(3)
        )
        {
            await pipe.StandardInput.WriteLineAsync(line);
            Assert.Equal(translation, await pipe.StandardOutput.ReadLineAsync());
        }

        pipe.StandardInput.Close();
        await pipe.WaitForExitAsync();
        Assert.Equal((0, 0), (pipe.ExitCode, core.Get("jobs").GetArrayLength()));
        Assert.True(core.Get("openapi.json").GetProperty("paths").TryGetProperty("/api/v1/jobs/{id}/result", out _));

        AssertRefused(
            1,
            "Another core node",
            Mtc.Run("node", "--data", _folder["core"], "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0")
        );
        AssertRefused(2, "PostgreSQL", Mtc.Run("node", "--data", _folder["other"], "--join", core.Address));
        AssertRefused(
            1,
            "Cannot listen",
            Mtc.Run("node", "--data", _folder["other"], "--listen", core.Address, "--http", "127.0.0.1:0")
        );
        AssertRefused(1, "cannot name", core.Run("model", "push", workload.Model, "--name", "../up"));
        AssertRefused(1, "no system 'nope'", core.Run("translate", "--model", "m", "--system", "nope"));
        core.Run("model", "remove", "m").Succeeded();
        AssertRefused(1, "no model 'm'", core.Run("translate", "--model", "m"));

        core.Kill();
        AssertRefused(1, "Check that `mtc node` is running", core.Run("status"));
    }

    private static void AssertRefused(int status, string reason, Outcome outcome)
    {
        Assert.Equal((status, ""), (outcome.Status, outcome.Output));
        Assert.Contains(
            reason,
            Assert.Single(outcome.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)),
            StringComparison.Ordinal
        );
    }
}
