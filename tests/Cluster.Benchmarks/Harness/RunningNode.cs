using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Cluster.Benchmarks.Harness;

/// <summary>
/// An <c>mtc node</c> process that is ready, with the workers that were added to it. A core node uses PostgreSQL if
/// <c>MTC_DATABASE</c> is set.
/// </summary>
internal sealed partial class RunningNode : IDisposable
{
    private static readonly string[] FreePorts = ["--listen", "127.0.0.1:0", "--http", "http://127.0.0.1:0"];

    private readonly Bench _bench;
    private readonly Process _process;
    private readonly List<RunningNode> _workers = [];

    private RunningNode(Bench bench, string dataFolder, string[] options)
    {
        _bench = bench;
        string[] call = ["node", "--data", bench.Folder("cluster", dataFolder), .. options];
        _process = Process.Start(new ProcessStartInfo(bench.Mtc, call) { RedirectStandardError = true })!;
        Match greeting = ReadGreeting(_process.StandardError);
        Address = greeting.Groups["join"].Value;
        Url = greeting.Groups["http"].Value;

        // A node whose log nobody reads would stop when the pipe is full.
        _ = _process.StandardError.ReadToEndAsync();
    }

    public string Address { get; }

    public string Url { get; }

    public IReadOnlyList<RunningNode> Workers => _workers;

    public double PeakMegabytes => StatusMegabytes("VmHWM:");

    /// <summary>Resident memory without the mapped model.</summary>
    public double OwnMegabytes => StatusMegabytes("RssAnon:");

    public double ProcessorSeconds
    {
        get
        {
            _process.Refresh();
            return _process.TotalProcessorTime.TotalSeconds;
        }
    }

    /// <summary>
    /// A core node, which finds the models and jobs that an earlier one left in the same data folder.
    /// </summary>
    public static RunningNode Core(Bench bench, string dataFolder = "core") =>
        new(bench, dataFolder, ["--role", "core", .. FreePorts]);

    /// <summary>A node of both roles that serves one model.</summary>
    public static RunningNode Whole(Bench bench, string model) => new(bench, "whole", ["--model", model, .. FreePorts]);

    /// <summary>Starts workers of one thread each, and waits for them to join. They stop when this node does.</summary>
    public void AddWorkers(int count)
    {
        for (int added = 0; added < count; added++)
        {
            _workers.Add(new RunningNode(_bench, "worker", ["--role", "worker", "--threads", "1", "--join", Address]));
        }
    }

    public HttpClient NewHttpClient() =>
        new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(Url) };

    /// <summary>Runs a command of mtc against this node's cluster.</summary>
    public ProcessRun Run(params string[] args) => ProcessRun.Of(_bench.Mtc, [.. args, "--cluster", Url]);

    /// <summary>Runs a job, and then removes all jobs, so that the next run cannot reuse its results.</summary>
    public ProcessRun RunJob(params string[] args)
    {
        ProcessRun run = Run(args);
        string[] rows = Run("job", "list").Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        foreach (string row in rows.Skip(1))
        {
            Run("job", "remove", Outputs.Words(row)[0]);
        }

        return run;
    }

    public void Dispose()
    {
        foreach (RunningNode worker in _workers)
        {
            worker.Dispose();
        }

        // Unlike Process.Kill, SIGTERM lets the node leave its cluster in good order.
        ProcessRun.Of("sh", ["-c", $"kill {_process.Id}"]);
        _process.WaitForExit();
        _process.Dispose();
    }

    private static Match ReadGreeting(StreamReader log)
    {
        var linesSoFar = new StringBuilder();
        while (log.ReadLine() is { } line)
        {
            if (Greeting().Match(line) is { Success: true } greeting)
            {
                return greeting;
            }

            linesSoFar.AppendLine(line);
        }

        throw new InvalidOperationException($"The node did not start:\n{linesSoFar}");
    }

    [GeneratedRegex(@"Ready\. Nodes join at (?<join>\S+)\.( HTTP is at (?<http>\S+)\.)?")]
    private static partial Regex Greeting();

    /// <summary>Reads a line such as <c>VmHWM: 1234 kB</c> from what Linux says of the process.</summary>
    private double StatusMegabytes(string field)
    {
        string line = File.ReadLines($"/proc/{_process.Id}/status")
            .First(line => line.StartsWith(field, StringComparison.Ordinal));
        return double.Parse(line[field.Length..^"kB".Length], CultureInfo.InvariantCulture) / 1024;
    }
}
