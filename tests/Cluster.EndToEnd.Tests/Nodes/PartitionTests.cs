using System.Text.Json;

namespace Cluster.EndToEnd.Tests.Nodes;

/// <summary>
/// A model that is pushed with <c>--partitions</c>. Its lexicon and its language model stay with owners on the core
/// nodes, and a worker asks those for the slices that a task needs.
/// </summary>
[Collection(nameof(Workload))]
public sealed class PartitionTests(Workload workload) : IDisposable
{
    private const int Partitions = 4;

    private readonly TempFolder _folder = new();

    [SkippableFact]
    public void APartitionedModelGivesTheSameBytesWhileItsOwnersMove()
    {
        using var postgres = new Postgres();
        CommandLine coreOptions = $"--database {postgres.Url} --role core";
        using var first = NodeProcess.StartCore(_folder["first"], coreOptions);
        using var worker = NodeProcess.StartWorker(_folder["worker"], first.Address);
        first.Run($"model push {workload.Model} --name split --partitions {Partitions}").Succeeded();

        string output = _folder["out"];
        using var client = first.StartClient($"translate --model split --input {workload.Bulk} --output {output}");
        client.WaitUntil(() => first.TasksDoneBy(worker) > 0);

        // A second core node takes over some owners in the middle of the translation, and leaves as the tuning starts.
        using (var second = NodeProcess.StartCore(_folder["second"], coreOptions))
        {
            second.Run("model list").Succeeded();
            client.WaitForExit().Succeeded();
            Assert.Equal(workload.BulkTranslation, File.ReadAllText(output));

            second.Signal("TERM");
            first.Run(workload.TuneCall("split")).Succeeded();
        }

        first.Run($"model pull split {_folder["pulled"]}").Succeeded();
        var manifest = JsonElement.Parse(File.ReadAllText(_folder["pulled/model.json"]));
        Assert.Equal(WeightsIn(JsonElement.Parse(workload.TunedManifest)), WeightsIn(manifest));
        AssertTheWorkerCachedAllButThePartitions(manifest.Items("parts"));
    }

    public void Dispose() => _folder.Dispose();

    private static string WeightsIn(JsonElement manifest) => manifest.GetProperty("systems").GetRawText();

    private static bool IsPartition(JsonElement part) =>
        part.Text("name")!.EndsWith(".partition", StringComparison.Ordinal);

    private void AssertTheWorkerCachedAllButThePartitions(JsonElement[] parts)
    {
        // Both the lexicon and the language model are partitioned.
        Assert.Equal(2 * Partitions, parts.Count(IsPartition));

        IEnumerable<string?> otherHashes = parts.Where(part => !IsPartition(part)).Select(part => part.Text("hash"));
        IEnumerable<string?> cachedHashes = Directory.GetFiles(_folder["worker/parts"]).Select(Path.GetFileName);
        Assert.Equal(otherHashes.Order(), cachedHashes.Order());
    }
}
