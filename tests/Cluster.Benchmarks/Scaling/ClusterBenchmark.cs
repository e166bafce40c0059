using System.Security.Cryptography;

namespace Cluster.Benchmarks.Scaling;

/// <summary>
/// A cluster of real processes on this machine, with the Hansards model that the training benchmark leaves behind.
/// Each time is that of the client's whole command, and each output is compared with the pipe's.
/// </summary>
internal sealed class ClusterBenchmark(Bench bench, int repeats)
{
    public const string Name = "hansards";

    private readonly string _output = Path.Combine(bench.Folder("output"), "cluster");

    public string Model { get; } = Path.Combine(bench.Work, "mtc", Corpus.Hansards.Name);

    public static string Digest(string path)
    {
        using FileStream file = File.OpenRead(path);
        return Convert.ToHexString(SHA256.HashData(file));
    }

    /// <summary>As many one-thread workers as the pipe has threads, on enough input to keep the pipe busy for a minute.</summary>
    public void Overhead()
    {
        string input = Bulk((int)Math.Ceiling(2 * 68 / Pipe(Bulk(2), bench.Threads).Seconds));
        using RunningNode core = Start();
        RunningNode[] workers = [.. Enumerable.Range(0, bench.Threads).Select(_ => core.AddWorker())];
        try
        {
            Translate(core, Bulk(1));
            Console.WriteLine("| Lines | Pipe, s | Cluster, s | More |\n|---|---|---|---|");
            for (int run = 0; run < repeats; run++)
            {
                (double pipe, string expected) = (Pipe(input, bench.Threads).Seconds, Digest(_output));
                double cluster = Translate(core, input, expected).Seconds;
                Console.WriteLine(
                    $"| {File.ReadLines(input).Count():N0} | {pipe:F1} | {cluster:F1} | {(cluster / pipe) - 1:P1} |"
                );
            }
        }
        finally
        {
            Array.ForEach(workers, worker => worker.Dispose());
        }
    }

    /// <summary>
    /// A cluster of one one-thread worker and a cluster of two take turns, so that a change in the machine's speed meets both.
    /// Each first runs a job of the same kind, so that it has the model and its code is compiled.
    /// </summary>
    /// <param name="optimizer">That of a tuning job, or null for a translation job.</param>
    public void Scaling(string? optimizer)
    {
        if (Environment.GetEnvironmentVariable("MTC_DATABASE") is not null)
        {
            throw new InvalidOperationException(
                "This benchmark runs two clusters, which cannot share a database. Unset MTC_DATABASE."
            );
        }

        string? expected = null;
        double Once(RunningNode core, int copies)
        {
            core.Run("model", "push", Model, "--name", Name);
            Job job = optimizer is not null
                ? core.RunJob(
                    "tune",
                    "--model",
                    Name,
                    "--optimizer",
                    optimizer,
                    "--source",
                    Corpus.Hansards.Plain(bench, "dev", "fr"),
                    "--reference",
                    Corpus.Hansards.Plain(bench, "dev", "en")
                )
                : Translate(core, Bulk(copies));
            Console.Error.WriteLine($"{job.Seconds:F2} s; the core node has used {core.ProcessorSeconds:F2} s so far.");
            string result =
                optimizer is not null ? job.Output
                : copies > 1 ? Digest(_output)
                : expected!;
            return result == (expected ??= result)
                ? job.Seconds
                : throw new InvalidOperationException("Two runs gave different results.");
        }

        using var small = RunningNode.Core(bench);
        using var large = RunningNode.Core(bench, "second-core");
        using RunningNode only = small.AddWorker();
        using RunningNode first = large.AddWorker();
        using RunningNode second = large.AddWorker();
        Once(small, copies: 1);
        Once(large, copies: 1);
        (double[] one, double[] two) = (new double[repeats], new double[repeats]);
        for (int run = 0; run < repeats; run++)
        {
            (one[run], two[run]) = (Once(small, copies: 3), Once(large, copies: 3));
        }

        static string List(double[] times) => string.Join(", ", times.Select(time => $"{time:F2}"));
        Console.WriteLine("| Job | One worker, s | Two workers, s | Ratio of medians |\n|---|---|---|---|");
        Console.WriteLine(
            $"| {optimizer ?? "Translating"} | {List(one)} | {List(two)} | {Bench.Median(one) / Bench.Median(two):F2} |"
        );
    }

    /// <summary>Each size gets new processes, after the model was pushed and fetched, so that those peaks hide nothing.</summary>
    public void Growth()
    {
        using (RunningNode core = Start())
        using (core.AddWorker())
        {
            Translate(core, Corpus.Hansards.Plain(bench, "dev", "fr"));
        }

        double[][] figures =
        [
            .. ((int[])[1, 10]).Select(copies =>
            {
                using var core = RunningNode.Core(bench);
                using RunningNode first = core.AddWorker();
                using RunningNode second = core.AddWorker();
                Job client = Translate(core, Bulk(copies));
                return (double[])
                    [
                        client.Seconds,
                        client.PeakMegabytes,
                        core.PeakMegabytes,
                        first.PeakMegabytes,
                        second.PeakMegabytes,
                    ];
            }),
        ];
        Console.WriteLine("| | bulk.fr | Ten times | Ratio |\n|---|---|---|---|");
        foreach (
            (int index, string name) in (
                (string[])["Time, s", "Client, MB", "Core node, MB", "First worker, MB", "Second worker, MB"]
            ).Index()
        )
        {
            Console.WriteLine(
                $"| {name} | {figures[0][index]:F1} | {figures[1][index]:F1} | {figures[1][index] / figures[0][index]:F2} |"
            );
        }
    }

    /// <summary>A core node that has the model.</summary>
    public RunningNode Start()
    {
        var core = RunningNode.Core(bench);
        try
        {
            core.Run("model", "push", Model, "--name", Name);
            return core;
        }
        catch
        {
            core.Dispose();
            throw;
        }
    }

    /// <summary>A file of several copies of bulk.fr.</summary>
    public string Bulk(int copies)
    {
        string path = Path.Combine(bench.Folder("cluster"), "input");
        byte[] bulk = File.ReadAllBytes(Corpus.Hansards.Plain(bench, "bulk", "fr"));
        using FileStream file = File.Create(path += copies == 1 ? ".one" : "");
        for (int copy = 0; copy < copies; copy++)
        {
            file.Write(bulk);
        }

        file.Flush(flushToDisk: true);
        return path;
    }

    public Job Pipe(string input, int threads) =>
        Job.Run(bench.Mtc, ["translate", "--model", Model, "--threads", $"{threads}"], input, _output);

    public Job Translate(RunningNode core, string input, string? expected = null)
    {
        Job job = core.RunJob("translate", "--model", Name, "--input", input, "--output", _output);
        return expected is null || expected == Digest(_output)
            ? job
            : throw new InvalidOperationException("The cluster's output is not the expected one.");
    }
}
