using System.Diagnostics;

namespace Cluster.Benchmarks;

/// <summary>Time from starting <c>mtc translate</c> to its first line, with the pipe still open, on the trained Hansards model.</summary>
internal static class StartupBenchmark
{
    public static void Run(Bench bench, int repeats)
    {
        string line = File.ReadLines(Corpus.Hansards.Plain(bench, "bulk", "fr")).First();
        double[] seconds = [.. Enumerable.Range(0, repeats).Select(_ => FirstLine(bench, line))];
        Console.WriteLine(
            $"First line: median {Bench.Median(seconds):F3} s, slowest {seconds.Max():F3} s, of {repeats} runs."
        );
    }

    private static double FirstLine(Bench bench, string line)
    {
        var start = new ProcessStartInfo(bench.Mtc, ["translate", "--model", bench.Folder("mtc", Corpus.Hansards.Name)])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(start)!;
        process.StandardInput.WriteLine(line);
        _ = process.StandardOutput.ReadLine()
            ?? throw new InvalidOperationException("mtc gave no line. Run the training benchmark first.");
        double seconds = clock.Elapsed.TotalSeconds;
        process.StandardInput.Close();
        process.WaitForExit();
        return seconds;
    }
}
