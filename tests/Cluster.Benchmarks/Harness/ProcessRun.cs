using System.Diagnostics;
using System.Globalization;

namespace Cluster.Benchmarks.Harness;

/// <summary>A process that has finished successfully.</summary>
/// <param name="Seconds">Its wall time.</param>
/// <param name="PeakMegabytes">Its peak resident memory, by GNU time.</param>
/// <param name="Output">What it wrote, unless that went to a file.</param>
internal sealed record ProcessRun(double Seconds, double PeakMegabytes, string Output)
{
    private const int ErrorCharactersShown = 3000;

    // The shell gives the program the files themselves, so that copying through this process is no part of its time.
    private const string Redirection = "input=$1 output=$2; shift 2; exec \"$@\" <\"$input\" >\"$output\"";

    /// <summary>Runs a program to its end, with files as its standard input and output.</summary>
    public static ProcessRun Of(string program, string[] args, string input = "/dev/null", string? output = null)
    {
        string scratch = Directory.CreateTempSubdirectory("mtc-bench-").FullName;
        string peakFile = Path.Combine(scratch, "peak");
        string outputFile = output ?? Path.Combine(scratch, "output");
        string[] shell = ["-c", Redirection, "sh", input, outputFile];
        string[] measuring = ["/usr/bin/time", "-f", "%M", "-o", peakFile];
        var start = new ProcessStartInfo("sh", [.. shell, .. measuring, program, .. args])
        {
            RedirectStandardError = true,
        };

        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(start)!;
        string errors = process.StandardError.ReadToEnd();
        process.WaitForExit();
        double seconds = clock.Elapsed.TotalSeconds;
        if (process.ExitCode != 0)
        {
            string lastErrors = errors[Math.Max(0, errors.Length - ErrorCharactersShown)..];
            throw new InvalidOperationException($"{program} {string.Join(' ', args)} failed:\n{lastErrors}");
        }

        double peakKilobytes = double.Parse(File.ReadAllText(peakFile), CultureInfo.InvariantCulture);
        var run = new ProcessRun(seconds, peakKilobytes / 1024, output is null ? File.ReadAllText(outputFile) : "");
        Directory.Delete(scratch, recursive: true);
        return run;
    }

    public static double MedianSeconds(IEnumerable<ProcessRun> runs) =>
        Statistics.Median(runs.Select(run => run.Seconds));
}
