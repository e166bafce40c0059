using Cluster.Benchmarks.Scaling;

namespace Cluster.Benchmarks;

/// <summary>The Hansards model in partitions, and trained within a memory budget, each beside the usual way and checked for the same bytes.</summary>
internal static class LargeModelBenchmark
{
    private static Corpus Hansards => Corpus.Hansards;

    /// <summary>Each placement gets new processes, and a short job first in which they fetch or load the model.</summary>
    public static void Partitions(Bench bench, int repeats)
    {
        string model = Path.Combine(bench.Work, "mtc", Hansards.Name);
        string output = Path.Combine(bench.Folder("output"), "partitions");
        string? expected = null;
        Console.WriteLine(
            $"The model has {Directory.GetFiles(model).Sum(file => new FileInfo(file).Length) >> 20} MB."
        );
        Console.WriteLine("| Placement | Time, s | Worker's peak, MB | Core node's peak, MB |\n|---|---|---|---|");
        foreach (
            string[] placement in (string[][])
                [
                    [],
                    ["--partitions", "4"],
                ]
        )
        {
            using (var pushed = RunningNode.Core(bench))
            {
                pushed.Run(["model", "push", model, "--name", "placed", .. placement]);
            }

            using var core = RunningNode.Core(bench);
            RunningNode[] workers = [.. Enumerable.Range(0, bench.Threads).Select(_ => core.AddWorker())];
            try
            {
                double Translate(string set) =>
                    core.RunJob(
                        "translate",
                        "--model",
                        "placed",
                        "--input",
                        Hansards.Plain(bench, set, "fr"),
                        "--output",
                        output
                    ).Seconds;
                Translate("dev");
                double seconds = Bench.Median(Enumerable.Range(0, repeats).Select(_ => Translate("bulk")));
                Same(ClusterBenchmark.Digest(output), ref expected);
                Console.WriteLine(
                    $"| {(placement.Length == 0 ? "Replicated" : "Four partitions")} | {seconds:F1} | {workers.Max(worker => worker.PeakMegabytes):F0} | {core.PeakMegabytes:F0} |"
                );
            }
            finally
            {
                Array.ForEach(workers, worker => worker.Dispose());
            }
        }
    }

    public static void Budget(Bench bench)
    {
        string? expected = null;
        Console.WriteLine("| Budget | Time, s | Peak, MB |\n|---|---|---|");
        foreach (
            string[] budget in (string[][])
                [
                    [],
                    ["--memory-budget", "512M"],
                ]
        )
        {
            string model = bench.EmptyFolder("budget");
            Job job = Job.Run(
                bench.Mtc,
                [
                    "train",
                    "--model",
                    model,
                    "--from",
                    "fr",
                    "--to",
                    "en",
                    "--tokenized",
                    "--no-tune",
                    "--threads",
                    $"{bench.Threads}",
                    "--source",
                    Hansards.Packed(bench, "train", "fr"),
                    "--target",
                    Hansards.Packed(bench, "train", "en"),
                    .. budget,
                ]
            );
            Same(File.ReadAllText(Path.Combine(model, "model.json")), ref expected);
            Console.WriteLine($"| {budget.LastOrDefault() ?? "None"} | {job.Seconds:F1} | {job.PeakMegabytes:F0} |");
        }
    }

    private static void Same(string result, ref string? expected) =>
        expected =
            result == (expected ?? result) ? result : throw new InvalidOperationException("The two results differ.");
}
