using System.Diagnostics;
using System.Globalization;

namespace Cluster.Benchmarks;

/// <summary>A finished process: its wall time, its peak resident memory by GNU time, and its output unless that went to a file.</summary>
internal sealed record Job(double Seconds, double PeakMegabytes, string Output)
{
    public static Job Run(string program, string[] args, string input = "/dev/null", string? output = null)
    {
        string scratch = Directory.CreateTempSubdirectory("mtc-bench-").FullName;
        string memory = Path.Combine(scratch, "memory");
        string captured = Path.Combine(scratch, "output");
        const string Redirect = "i=$1 o=$2; shift 2; exec \"$@\" <\"$i\" >\"$o\"";
        var start = new ProcessStartInfo(
            "sh",
            [
                "-c",
                Redirect,
                "sh",
                input,
                output ?? captured,
                "/usr/bin/time",
                "-f",
                "%M",
                "-o",
                memory,
                program,
                .. args,
            ]
        )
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
            throw new InvalidOperationException(
                $"{program} {string.Join(' ', args)} failed:\n{errors[Math.Max(0, errors.Length - 3000)..]}"
            );
        }

        var job = new Job(
            seconds,
            double.Parse(File.ReadAllText(memory), CultureInfo.InvariantCulture) / 1024,
            output is null ? File.ReadAllText(captured) : ""
        );
        Directory.Delete(scratch, recursive: true);
        return job;
    }
}
