using System.Diagnostics;
using Cluster.Benchmarks.Harness;

namespace Cluster.Benchmarks.Phrase;

/// <summary>
/// Time from starting <c>mtc translate</c> to its first line, with the pipe still open, on the Hansards model.
/// </summary>
internal static class StartupBenchmark
{
    public static void Run(Bench bench)
    {
        string line = Corpus.Hansards.Lines(bench, "bulk", "fr")[0];
        double[] seconds = [.. Enumerable.Range(0, bench.Repeats).Select(_ => SecondsToFirstLine(bench, line))];
        Console.WriteLine(
            $"First line, of {bench.Repeats} runs: "
                + $"median {Statistics.Median(seconds):F3} s, slowest {seconds.Max():F3} s."
        );
    }

    private static double SecondsToFirstLine(Bench bench, string line)
    {
        var start = new ProcessStartInfo(bench.Mtc, ["translate", "--model", bench.HansardsModel])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(start)!;
        process.StandardInput.WriteLine(line);
        if (process.StandardOutput.ReadLine() is null)
        {
            throw new InvalidOperationException("mtc gave no line. Run the training benchmark first.");
        }

        double seconds = clock.Elapsed.TotalSeconds;
        process.StandardInput.Close();
        process.WaitForExit();
        return seconds;
    }
}
