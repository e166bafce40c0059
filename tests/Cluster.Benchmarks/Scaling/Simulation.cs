using System.Diagnostics;
using System.Text;
using Akka.Actor;
using Cluster.Engine.Translating;
using Cluster.Messages;
using Cluster.Node.Hosting;
using Cluster.Node.Jobs;
using Cluster.Node.Workers;

namespace Cluster.Benchmarks.Scaling;

/// <summary>
/// Many real worker actors of one thread each, which join a real core node from this process. Instead of decoding a task
/// they wait as long as one decoding thread was measured to need for that much text, and return the text itself.
/// </summary>
internal sealed class Simulation(double secondsPerCharacter) : IJobKind, IJobRunner
{
    private const double IdealSeconds = 40;

    public static void Run(Bench bench, int[] sizes)
    {
        var cluster = new ClusterBenchmark(bench, repeats: 1);

        // The difference leaves out the time that the pipe needs to start.
        double secondsPerCopy = (cluster.Pipe(cluster.Bulk(2), 1).Seconds - cluster.Pipe("/dev/null", 1).Seconds) / 2;
        string[] lines = File.ReadAllLines(cluster.Bulk(1));
        var kind = new Simulation(secondsPerCopy / lines.Sum(line => line.Length));
        Console.WriteLine($"A task of 500 lines takes {secondsPerCopy * 500 / lines.Length:F3} s.\n");
        Console.WriteLine("| Workers | Lines | Linear, s | Command, s | Share of linear | Tasks/s | Core node's CPU, s | Simulator's CPU, s |\n|---|---|---|---|---|---|---|---|");

        using RunningNode core = cluster.Start();
        var settings = new NodeSettings(bench.Folder("cluster", "simulated"), 1) { Core = false, Embedded = true, Join = [NodeAddress.TryParse(core.Address)!] };
        using var system = ActorSystem.Create(NodeAddress.SystemName, AkkaSetup.For(settings, null));
        new Membership(system, settings, null).JoinAsync(CancellationToken.None).Wait();
        JobServices services = Regions.StartAsync(system, null, settings).Result with { Kinds = new Dictionary<string, IJobKind> { [TranslationKind.Name] = kind } };
        int workers = 0;
        foreach ((int index, int size) in sizes.Order().Index())
        {
            for (; workers < size; workers++)
            {
                system.ActorOf(Props.Create<Worker>(services, 1, settings.PartsFolder));
            }

            if (index == 0)
            {
                // So that the code is compiled.
                cluster.Translate(core, cluster.Bulk((int)Math.Ceiling(size * 3 / secondsPerCopy)));
            }

            int copies = (int)Math.Ceiling(size * IdealSeconds / secondsPerCopy);
            string input = cluster.Bulk(copies);
            string expected = ClusterBenchmark.Digest(input);
            (double coreBefore, TimeSpan ownBefore) = (core.ProcessorSeconds, Environment.CpuUsage.TotalTime);
            double seconds = cluster.Translate(core, input, expected).Seconds;
            double linear = copies * secondsPerCopy / size;
            Console.WriteLine($"| {size} | {(long)copies * lines.Length:N0} | {linear:F1} | {seconds:F1} | {linear / seconds:P0} | {copies * lines.Length / 500 / seconds:F0} "
                + $"| {core.ProcessorSeconds - coreBefore:F1} | {(Environment.CpuUsage.TotalTime - ownBefore).TotalSeconds:F1} |");
        }

        CoordinatedShutdown.Get(system).Run(CoordinatedShutdown.ClrExitReason.Instance).Wait();
    }

    public Task<IJobRunner> StartAsync(byte[] request, Func<Task<Translator>> openModel) => Task.FromResult<IJobRunner>(this);

    public TaskFunction Load(byte[] shared, IReadOnlyList<byte[]> gathered) => Wait;

    private byte[] Wait(TaskLease lease, IReadOnlyList<string> lines)
    {
        long start = Stopwatch.GetTimestamp();
        byte[] result = Encoding.UTF8.GetBytes(string.Join('\n', lines.Append("")));
        double left = (secondsPerCharacter * lines.Sum(line => line.Length)) - Stopwatch.GetElapsedTime(start).TotalSeconds;
        Thread.Sleep((int)Math.Ceiling(Math.Max(0, left) * 1000));
        return result;
    }
}
