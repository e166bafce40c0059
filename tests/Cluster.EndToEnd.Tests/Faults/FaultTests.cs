using System.Collections.Concurrent;
using System.Globalization;
using Cluster.EndToEnd.Tests.Nodes;
using Xunit.Abstractions;

namespace Cluster.EndToEnd.Tests.Faults;

/// <summary>
/// Real nodes and a real PostgreSQL under faults. The clusters mostly wait, so several run side by side, and each serves
/// one schedule after another. docs/cluster-benchmarks.md describes the variables that make a longer run.
/// </summary>
[Collection(nameof(Workload))]
public sealed class FaultTests(Workload workload, ITestOutputHelper output)
{
    private readonly ConcurrentQueue<string> _failures = [];
    private readonly Lock _log = new();
    private int _turn;

    [SkippableFact]
    public void JobsGiveTheBytesOfAnUndisturbedRun()
    {
        Skip.If(OperatingSystem.IsWindows(), "Needs signals.");
        Postgres.FindPrograms();
        var schedules = new ConcurrentQueue<Schedule>(
            (Setting("SCHEDULES") ?? "1-3,each").Split(',').SelectMany(Schedules)
        );
        int clusters = Math.Min(schedules.Count, Number(Setting("CLUSTERS") ?? "3"));
        Task.WaitAll(
            Enumerable
                .Range(0, clusters)
                .Select(_ => Task.Factory.StartNew(() => Work(schedules), TaskCreationOptions.LongRunning))
        );

        Assert.True(_failures.IsEmpty, string.Join('\n', _failures));
        Skip.IfNot(Network.CanSplit, $"The other faults passed. {Network.Needs}");
    }

    private static string? Setting(string name) => Environment.GetEnvironmentVariable($"FAULT_{name}");

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static IEnumerable<Schedule> Schedules(string text) =>
        text.Split('-') switch
        {
            ["each"] => Enum.GetValues<Fault>()
                .Where(fault => fault != Fault.NetworkSplit || Network.CanSplit)
                .Select(fault => new Schedule(0, fault)),
            [var first, var last] => Enumerable
                .Range(Number(first), Number(last) - Number(first) + 1)
                .Select(Schedule.FromSeed),
            _ => [char.IsDigit(text[0]) ? Schedule.FromSeed(Number(text)) : new Schedule(0, Enum.Parse<Fault>(text))],
        };

    private void Work(ConcurrentQueue<Schedule> schedules)
    {
        // A failure may leave its cluster in any state, so the next schedule gets a new one.
        while (!schedules.IsEmpty)
        {
            using var cluster = new TestCluster();
            for (bool fresh = true; schedules.TryDequeue(out Schedule? schedule) && Passes(cluster, schedule, fresh); )
            {
                fresh = false;
            }
        }
    }

    private bool Passes(TestCluster cluster, Schedule schedule, bool fresh)
    {
        using var run = new ScheduleRun(cluster, workload, schedule, () => Interlocked.Increment(ref _turn));
        try
        {
            if (fresh)
            {
                cluster.Start(workload.Model);
            }

            run.Run();
            Log($"passed {schedule.Name}: {string.Join("; ", run.Story)}");
            return true;
        }
        catch (Exception e)
        {
            string failure = $"FAILED {schedule.Name}: {string.Join("; ", run.Story)}\n{e}";
            _failures.Enqueue(failure);
            Log(
                string.Join(
                    '\n',
                    [
                        failure,
                        .. cluster.Hosts.SelectMany(host =>
                            host.Log.Split('\n').TakeLast(100).Select(line => $"  {host.Name} {line}")
                        ),
                    ]
                )
            );
            return false;
        }
    }

    private void Log(string text)
    {
        lock (_log)
        {
            output.WriteLine(text);
            if (Setting("LOG") is { } path)
            {
                File.AppendAllLines(path, [text]);
            }
        }
    }
}
