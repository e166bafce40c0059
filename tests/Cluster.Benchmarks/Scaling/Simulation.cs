using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json;
using Akka.Actor;
using Cluster.Benchmarks.Harness;
using Cluster.Node.Hosting;
using Cluster.Node.Jobs;
using Cluster.Node.Networking;
using Cluster.Node.Workers;

namespace Cluster.Benchmarks.Scaling;

/// <summary>
/// Many real worker actors of one thread each, which join a real core node from this process and run a
/// <see cref="SimulatedTranslation"/>. Uploading the input, the work and downloading the output are timed one after the
/// other, because here they would share the same processors. The share of linear speed is given for the work alone, and
/// for all three.
/// </summary>
internal sealed class Simulation(Bench bench, RunningNode core, ActorSystem system, Props worker, double secondsPerCopy)
{
    // Each size gets as much input as its workers would ideally finish in this time.
    private const double IdealSeconds = 30;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    public static async Task RunAsync(Bench bench, int[] workerCounts)
    {
        double secondsPerCopy = MeasureOneThread(bench);
        int characters = Corpus.Hansards.Lines(bench, "bulk", "fr").Sum(line => line.Length);
        var kind = new SimulatedTranslation(secondsPerCopy / characters);
        using var core = RunningNode.Core(bench);
        HansardsJobs.Push(bench, core);

        var settings = new NodeSettings(bench.Folder("cluster", "simulated"), 1)
        {
            IsCore = false,
            IsEmbedded = true,
            Join = [NodeAddress.TryParse(core.Address)!],
        };
        using ActorSystem system = AkkaSetup.CreateSystem(settings, null);
        await new Membership(system, settings, null).JoinAsync(CancellationToken.None);
        JobServices services = await ShardRegions.StartAsync(system, null, settings);
        services = services with { Kinds = new Dictionary<string, IJobKind> { [kind.Name] = kind } };
        var simulation = new Simulation(
            bench,
            core,
            system,
            Props.Create<Worker>(services, 1, settings.PartsFolder),
            secondsPerCopy
        );

        string[] times = ["Linear, s", "Upload, s", "Work, s", "Download, s"];
        string[] shares = ["Share of linear, work alone", "With upload and download"];
        Table.Header(["Workers", "Lines", .. times, .. shares, "Core node's CPU, s", "Simulator's CPU, s"]);
        foreach (int count in workerCounts)
        {
            await simulation.MeasureAsync(count);
        }

        await CoordinatedShutdown.Get(system).Run(CoordinatedShutdown.ClrExitReason.Instance);
    }

    /// <summary>
    /// The seconds in which one thread decodes <c>bulk.fr</c>, without those that the pipe needs to start.
    /// </summary>
    private static double MeasureOneThread(Bench bench)
    {
        const int Copies = 2;
        Bench oneThread = bench with { Threads = 1 };
        string output = bench.ScratchFile("simulation");
        double starting = HansardsJobs.Pipe(oneThread, "/dev/null", output).Seconds;
        double whole = HansardsJobs.Pipe(oneThread, HansardsJobs.WriteBulk(bench, Copies), output).Seconds;
        return (whole - starting) / Copies;
    }

    private async Task MeasureAsync(int workerCount)
    {
        int copies = (int)Math.Ceiling(workerCount * IdealSeconds / secondsPerCopy);
        string input = HansardsJobs.WriteBulk(bench, copies);
        string output = input + ".out";
        var clock = Stopwatch.StartNew();
        string job = await UploadAsync(input, output);
        double upload = clock.Elapsed.TotalSeconds;

        WorkTimes work = await WorkAsync(workerCount);
        double download = ProcessRun
            .Of(bench.Mtc, ["job", "result", job, "--cluster", core.Url], output: output)
            .Seconds;
        Outputs.CheckSame("text", Outputs.Digest(input), Outputs.Digest(output));
        core.Run("job", "remove", job);

        double linear = copies * secondsPerCopy / workerCount;
        string[] times = [$"{linear:F1}", $"{upload:F1}", $"{work.Wall:F1}", $"{download:F1}"];
        string[] shares = [$"{linear / work.Wall:P0}", $"{linear / (upload + work.Wall + download):P0}"];
        Table.Row([
            $"{workerCount}",
            $"{File.ReadLines(input).Count():N0}",
            .. times,
            .. shares,
            $"{work.CoreProcessor:F1}",
            $"{work.OwnProcessor:F1}",
        ]);
    }

    /// <summary>Runs the real client until the cluster has all its input, and returns the job's id.</summary>
    private async Task<string> UploadAsync(string input, string output)
    {
        string[] translate = ["translate", "--model", HansardsJobs.ModelName, "--cluster", core.Url];
        var start = new ProcessStartInfo(bench.Mtc, [.. translate, "--input", input, "--output", output])
        {
            RedirectStandardError = true,
        };
        using Process client = Process.Start(start)!;
        JsonElement job = await WaitForJobAsync(job => job.GetProperty("input_closed").GetBoolean());
        client.Kill();
        return job.GetProperty("id").GetString()!;
    }

    /// <summary>Starts the workers, and stops them when the job has ended.</summary>
    private async Task<WorkTimes> WorkAsync(int workerCount)
    {
        double coreBefore = core.ProcessorSeconds;
        TimeSpan ownBefore = Environment.CpuUsage.TotalTime;
        var clock = Stopwatch.StartNew();
        List<IActorRef> workers = [];
        for (int started = 0; started < workerCount; started++)
        {
            workers.Add(system.ActorOf(worker));
        }

        await WaitForJobAsync(job => job.GetProperty("status").GetString() != "running");
        TimeSpan ownProcessor = Environment.CpuUsage.TotalTime - ownBefore;
        var times = new WorkTimes(
            clock.Elapsed.TotalSeconds,
            core.ProcessorSeconds - coreBefore,
            ownProcessor.TotalSeconds
        );
        foreach (IActorRef running in workers)
        {
            system.Stop(running);
        }

        return times;
    }

    /// <summary>Waits until the cluster's only job meets a condition, and returns its state.</summary>
    private async Task<JsonElement> WaitForJobAsync(Func<JsonElement, bool> condition)
    {
        using HttpClient http = core.NewHttpClient();
        var waited = Stopwatch.StartNew();
        while (waited.Elapsed < Patience)
        {
            JsonElement[]? jobs = await http.GetFromJsonAsync<JsonElement[]>("api/v1/jobs");
            if (jobs is [var job] && condition(job))
            {
                return job;
            }

            await Task.Delay(PollInterval);
        }

        throw new TimeoutException("The job got nowhere. The database must have no other job.");
    }

    /// <summary>The seconds of wall time, and of the core node's and this process's processor time.</summary>
    private sealed record WorkTimes(double Wall, double CoreProcessor, double OwnProcessor);
}
