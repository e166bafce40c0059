using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Cluster.Benchmarks.Scaling;

/// <summary>An <c>mtc node</c> that is ready. A core node uses PostgreSQL if <c>MTC_DATABASE</c> is set.</summary>
internal sealed partial class RunningNode : IDisposable
{
    private readonly Bench _bench;
    private readonly Process _process;

    private RunningNode(Bench bench, string name, params string[] options)
    {
        _bench = bench;
        _process = Process.Start(
            new ProcessStartInfo(bench.Mtc, ["node", "--data", bench.Folder("cluster", name), .. options])
            {
                RedirectStandardError = true,
            }
        )!;
        Match ready = Match.Empty;
        for (string log = ""; !ready.Success; ready = Greeting().Match(log))
        {
            log +=
                (
                    _process.StandardError.ReadLine()
                    ?? throw new InvalidOperationException($"The node did not start:\n{log}")
                ) + "\n";
        }

        (Address, Url) = (ready.Groups["join"].Value, ready.Groups["http"].Value);
        _ = _process.StandardError.ReadToEndAsync();
    }

    public string Address { get; }

    public string Url { get; }

    public double PeakMegabytes => Megabytes("VmHWM:");

    /// <summary>Resident memory without the mapped model.</summary>
    public double OwnMegabytes => Megabytes("RssAnon:");

    public double ProcessorSeconds
    {
        get
        {
            _process.Refresh();
            return _process.TotalProcessorTime.TotalSeconds;
        }
    }

    public static RunningNode Core(Bench bench, string name = "core") =>
        new(bench, name, "--role", "core", "--listen", "127.0.0.1:0", "--http", "http://127.0.0.1:0");

    public static RunningNode Whole(Bench bench, string model) =>
        new(bench, "whole", "--model", model, "--listen", "127.0.0.1:0", "--http", "http://127.0.0.1:0");

    /// <summary>Starts a worker of one thread, and waits for it to join.</summary>
    public RunningNode AddWorker() => new(_bench, "worker", "--role", "worker", "--threads", "1", "--join", Address);

    public Job Run(params string[] args) => Job.Run(_bench.Mtc, [.. args, "--cluster", Url]);

    /// <summary>Runs a job, and then removes all jobs, so that the next run cannot reuse it.</summary>
    public Job RunJob(params string[] args)
    {
        Job job = Run(args);
        foreach (string row in Run("job", "list").Output.Split('\n')[1..^1])
        {
            Run("job", "remove", row.Split(' ')[0]);
        }

        return job;
    }

    public void Dispose()
    {
        Job.Run("sh", ["-c", $"kill {_process.Id}"]);
        _process.WaitForExit();
        _process.Dispose();
    }

    private double Megabytes(string field) =>
        double.Parse(
            File.ReadLines($"/proc/{_process.Id}/status")
                .First(line => line.StartsWith(field, StringComparison.Ordinal))[field.Length..^2],
            CultureInfo.InvariantCulture
        ) / 1024;

    [GeneratedRegex(@"Ready\. Nodes join at (?<join>\S+)\.( HTTP is at (?<http>\S+)\.)?")]
    private static partial Regex Greeting();
}
