using Cluster.Benchmarks.Harness;

namespace Cluster.Benchmarks.Scaling;

/// <summary>
/// The Hansards model in partitions, and trained within a memory budget. Each is measured beside the usual way, and
/// checked for the same bytes.
/// </summary>
internal static class LargeModelBenchmark
{
    public static void Partitions(Bench bench)
    {
        long modelBytes = Directory.GetFiles(bench.HansardsModel).Sum(file => new FileInfo(file).Length);
        Console.WriteLine($"The model has {modelBytes >> 20} MB.");
        Table.Header("Placement", "Time, s", "Worker's peak, MB", "Core node's peak, MB");
        string replicated = MeasurePlacement(bench, "Replicated", []);
        string partitioned = MeasurePlacement(bench, "Four partitions", ["--partitions", "4"]);
        Outputs.CheckSame("translations", replicated, partitioned);
    }

    public static void Budget(Bench bench)
    {
        Table.Header("Budget", "Time, s", "Peak, MB");
        string unbounded = MeasureTraining(bench, "None", []);
        string bounded = MeasureTraining(bench, "512M", ["--memory-budget", "512M"]);
        Outputs.CheckSame("models", unbounded, bounded);
    }

    /// <summary>
    /// Prints a row, and returns the digest of the translation. The processes are new, so that their peaks leave the
    /// push out, and they first run a short job in which they fetch or load the model.
    /// </summary>
    private static string MeasurePlacement(Bench bench, string name, string[] pushOptions)
    {
        using (var receiver = RunningNode.Core(bench))
        {
            HansardsJobs.Push(bench, receiver, pushOptions);
        }

        using var core = RunningNode.Core(bench);
        core.AddWorkers(bench.Threads);
        string output = bench.ScratchFile("partitions");
        HansardsJobs.Translate(core, Corpus.Hansards.Plain(bench, "dev", "fr"), output);
        string input = HansardsJobs.WriteBulk(bench, copies: 1);
        List<ProcessRun> runs = [];
        for (int repeat = 0; repeat < bench.Repeats; repeat++)
        {
            runs.Add(HansardsJobs.Translate(core, input, output));
        }

        double workerPeak = core.Workers.Max(worker => worker.PeakMegabytes);
        Table.Row(name, $"{ProcessRun.MedianSeconds(runs):F1}", $"{workerPeak:F0}", $"{core.PeakMegabytes:F0}");
        return Outputs.Digest(output);
    }

    /// <summary>Prints a row, and returns the digest of the manifest, which has the checksum of every part.</summary>
    private static string MeasureTraining(Bench bench, string name, string[] options)
    {
        string model = bench.EmptyFolder("budget");
        ProcessRun training = bench.RunMtc([.. Corpus.Hansards.TrainCall(bench, model), "--no-tune", .. options]);
        Table.Row(name, $"{training.Seconds:F1}", $"{training.PeakMegabytes:F0}");
        return Outputs.Digest(Path.Combine(model, "model.json"));
    }
}
