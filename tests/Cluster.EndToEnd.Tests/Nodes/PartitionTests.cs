using System.Text.Json;

namespace Cluster.EndToEnd.Tests.Nodes;

[Collection(nameof(Workload))]
public sealed class PartitionTests(Workload workload) : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public void APartitionedModelGivesTheSameBytesWhileItsOwnersMove()
    {
        using var postgres = new Postgres();
        using var first = NodeProcess.Core(_folder["first"], "--database", postgres.Url, "--role", "core");
        using var worker = NodeProcess.Worker(_folder["worker"], first.Address);
        first.Run("model", "push", workload.Model, "--name", "split", "--partitions", "4").Succeeded();

        // A second core node takes over some of the owners in the middle of the job, and later leaves with them.
        using var client = new Background(
            "translate",
            "--model",
            "split",
            "--input",
            workload.Bulk,
            "--output",
            _folder["out"],
            "--cluster",
            first.Url
        );
        client.Until(() => first.TasksDone(worker.Address) > 0);
        using (var second = NodeProcess.Core(_folder["second"], "--database", postgres.Url, "--role", "core"))
        {
            second.Run("model", "list").Succeeded();
            client.Finish().Succeeded();
            Assert.Equal(workload.Translated, File.ReadAllText(_folder["out"]));
            second.Signal("TERM");
            first.Run(workload.Tune("split")).Succeeded();
        }

        first.Run("model", "pull", "split", _folder["pulled"]).Succeeded();
        JsonElement pulled = JsonElement.Parse(File.ReadAllText(_folder["pulled/model.json"]));
        Assert.Equal(
            JsonElement.Parse(workload.Tuned).GetProperty("systems").GetRawText(),
            pulled.GetProperty("systems").GetRawText()
        );
        ILookup<bool, string> hashes = pulled
            .GetProperty("parts")
            .EnumerateArray()
            .ToLookup(
                part => part.GetProperty("name").GetString()!.EndsWith(".partition", StringComparison.Ordinal),
                part => part.GetProperty("hash").GetString()!
            );
        Assert.Equal(8, hashes[true].Count());
        Assert.Equal(
            hashes[false].Order(),
            Directory.GetFiles(_folder["worker/parts"]).Select(Path.GetFileName).Order()
        );
    }
}
