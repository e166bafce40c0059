using System.Diagnostics;
using System.Text;
using System.Text.Json;
using Akka.Actor;
using Cluster.Engine.Translating;
using Cluster.Messages;
using Cluster.Node.Hosting;
using Cluster.Node.Jobs;
using Cluster.Node.Networking;
using Cluster.Node.Workers;

namespace Cluster.Benchmarks.Scaling;

/// <summary>
/// Many real worker actors of one thread each, which join a real core node from this process. Instead of decoding a task
/// they wait as long as one decoding thread was measured to need for that much text, and return the text itself.
/// Sending the input and fetching the output are timed apart, because here they would share the core node's processors.
/// </summary>
internal sealed class Simulation(double secondsPerCharacter) : IJobKind, IJobRunner
{
    private const double IdealSeconds = 30;

    public string Name => TranslationKind.Name;

    public static void Run(Bench bench, int[] sizes)
    {
        var cluster = new ClusterBenchmark(bench, repeats: 1);

        // The difference leaves out the time that the pipe needs to start.
        double secondsPerCopy = (cluster.Pipe(cluster.Bulk(2), 1).Seconds - cluster.Pipe("/dev/null", 1).Seconds) / 2;
        string[] lines = File.ReadAllLines(cluster.Bulk(1));
        var kind = new Simulation(secondsPerCopy / lines.Sum(line => line.Length));
        Console.WriteLine($"A task of 500 lines takes {secondsPerCopy * 500 / lines.Length:F3} s.\n");
        Console.WriteLine(
            "| Workers | Lines | Linear, s | Sending, s | Working, s | Share of linear | Core node's CPU, s | Simulator's CPU, s | Fetching, s |"
        );
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|");

        using RunningNode core = cluster.Start();
        var settings = new NodeSettings(bench.Folder("cluster", "simulated"), 1)
        {
            Core = false,
            Embedded = true,
            Join = [NodeAddress.TryParse(core.Address)!],
        };
        using ActorSystem system = AkkaSetup.CreateSystem(settings, null);
        new Membership(system, settings, null).JoinAsync(CancellationToken.None).Wait();
        JobServices services = Regions.StartAsync(system, null, settings).Result with
        {
            Kinds = new Dictionary<string, IJobKind> { [TranslationKind.Name] = kind },
        };
        foreach (int size in sizes)
        {
            int copies = (int)Math.Ceiling(size * IdealSeconds / secondsPerCopy);
            string input = cluster.Bulk(copies);
            var clock = Stopwatch.StartNew();
            string job = Send(bench, core, input);
            (double sending, double coreBefore, TimeSpan ownBefore) = (
                clock.Elapsed.TotalSeconds,
                core.ProcessorSeconds,
                Environment.CpuUsage.TotalTime
            );

            clock.Restart();
            IActorRef[] workers =
            [
                .. Enumerable
                    .Range(0, size)
                    .Select(_ => system.ActorOf(Props.Create<Worker>(services, 1, settings.PartsFolder))),
            ];
            AwaitJob(core, state => state.GetProperty("status").GetString() != "running");
            (double working, double coreTime, TimeSpan ownTime) = (
                clock.Elapsed.TotalSeconds,
                core.ProcessorSeconds - coreBefore,
                Environment.CpuUsage.TotalTime - ownBefore
            );
            Array.ForEach(workers, system.Stop);

            double fetching = Job.Run(
                bench.Mtc,
                ["job", "result", job, "--cluster", core.Url],
                output: input + ".out"
            ).Seconds;
            double linear = copies * secondsPerCopy / size;
            Console.WriteLine(
                ClusterBenchmark.Digest(input) != ClusterBenchmark.Digest(input + ".out")
                    ? throw new InvalidOperationException("The output is not the input.")
                    : $"| {size} | {(long)copies * lines.Length:N0} | {linear:F1} | {sending:F1} | {working:F1} | {linear / working:P0} | {coreTime:F1} | {ownTime.TotalSeconds:F1} | {fetching:F1} |"
            );
            core.Run("job", "remove", job);
        }

        CoordinatedShutdown.Get(system).Run(CoordinatedShutdown.ClrExitReason.Instance).Wait();
    }

    public Task<IJobRunner> StartAsync(byte[] request, Func<Task<Translator>> openModel) =>
        Task.FromResult<IJobRunner>(this);

    public TaskFunction Load(byte[] shared, IReadOnlyList<byte[]> gathered) => Wait;

    /// <summary>Runs the real client until the cluster has all its input, and returns the job's id.</summary>
    private static string Send(Bench bench, RunningNode core, string input)
    {
        string[] call =
        [
            "translate",
            "--model",
            ClusterBenchmark.Name,
            "--input",
            input,
            "--output",
            input + ".out",
            "--cluster",
            core.Url,
        ];
        using Process client = Process.Start(new ProcessStartInfo(bench.Mtc, call) { RedirectStandardError = true })!;
        string job = AwaitJob(core, state => state.GetProperty("input_closed").GetBoolean());
        client.Kill();
        return job;
    }

    /// <summary>Waits until the cluster's only job meets a condition, and returns its id.</summary>
    private static string AwaitJob(RunningNode core, Func<JsonElement, bool> condition)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        for (var waited = Stopwatch.StartNew(); waited.Elapsed < TimeSpan.FromMinutes(5); Thread.Sleep(100))
        {
            if (
                JsonElement.Parse(http.GetStringAsync($"{core.Url}/api/v1/jobs").Result).EnumerateArray().ToArray()
                    is [var job]
                && condition(job)
            )
            {
                return job.GetProperty("id").GetString()!;
            }
        }

        throw new TimeoutException("The job got nowhere. The database must have no other job.");
    }

    private byte[] Wait(TaskLease lease, IReadOnlyList<string> lines)
    {
        long start = Stopwatch.GetTimestamp();
        byte[] result = Encoding.UTF8.GetBytes(string.Join('\n', lines.Append("")));
        double left =
            (secondsPerCharacter * lines.Sum(line => line.Length)) - Stopwatch.GetElapsedTime(start).TotalSeconds;
        Thread.Sleep((int)Math.Ceiling(Math.Max(0, left) * 1000));
        return result;
    }
}
