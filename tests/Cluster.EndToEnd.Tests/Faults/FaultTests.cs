using System.Collections.Concurrent;
using System.Globalization;
using Xunit.Abstractions;

namespace Cluster.EndToEnd.Tests.Faults;

/// <summary>
/// Injects faults into real nodes and a real PostgreSQL while jobs run, and expects the output of an undisturbed run.
/// A cluster under test mostly waits, so several run side by side, and each takes one schedule after another from a
/// shared queue. docs/cluster-benchmarks.md describes the variables that make a longer run.
/// </summary>
[Collection(nameof(Workload))]
public sealed class FaultTests(Workload workload, ITestOutputHelper output)
{
    private const string DefaultSchedules = "1-3,each";
    private const string DefaultClusters = "3";
    private const int LogLinesShownPerHost = 100;

    private readonly ConcurrentQueue<string> _failures = [];
    private readonly Lock _logLock = new();
    private int _jobPairsStarted;

    [SkippableFact]
    public void JobsGiveTheBytesOfAnUndisturbedRun()
    {
        Skip.If(OperatingSystem.IsWindows(), "Needs signals.");

        // This skips the test if PostgreSQL is missing, which the clusters' own threads could not do.
        Postgres.FindPrograms();

        string scheduleList = Environment.GetEnvironmentVariable("FAULT_SCHEDULES") ?? DefaultSchedules;
        string mostClusters = Environment.GetEnvironmentVariable("FAULT_CLUSTERS") ?? DefaultClusters;
        var schedules = new ConcurrentQueue<Schedule>(Schedule.ParseList(scheduleList));
        var clusters = new Task[Math.Min(schedules.Count, int.Parse(mostClusters, CultureInfo.InvariantCulture))];
        for (int i = 0; i < clusters.Length; i++)
        {
            clusters[i] = Task.Factory.StartNew(() => RunUntilEmpty(schedules), TaskCreationOptions.LongRunning);
        }

        Task.WaitAll(clusters);

        Assert.True(_failures.IsEmpty, string.Join('\n', _failures));
        Skip.IfNot(PrivateNetwork.CanSplit, $"The other faults passed. {PrivateNetwork.NeedsForSplitting}");
    }

    private static IEnumerable<string> EndOfLog(TestHost host) =>
        host.Log.Split('\n').TakeLast(LogLinesShownPerHost).Select(line => $"  {host.Name} {line}");

    private void RunUntilEmpty(ConcurrentQueue<Schedule> schedules)
    {
        while (!schedules.IsEmpty)
        {
            using var cluster = new TestCluster();
            while (schedules.TryDequeue(out Schedule? schedule))
            {
                if (!TryRun(cluster, schedule))
                {
                    // A failure may leave its cluster in any state, so the next schedule gets a new one.
                    break;
                }
            }
        }
    }

    /// <summary>Runs a schedule, logs how it went, and says whether it passed.</summary>
    private bool TryRun(TestCluster cluster, Schedule schedule)
    {
        using var run = new ScheduleRun(cluster, workload, schedule, NextJobPairNumber);
        try
        {
            if (!cluster.IsStarted)
            {
                cluster.Start(workload.Model);
            }

            run.Run();
            Log($"passed {schedule.Name}: {run.History}");
            return true;
        }
        catch (Exception error)
        {
            string failure = $"FAILED {schedule.Name}: {run.History}\n{error}";
            _failures.Enqueue(failure);
            Log(string.Join('\n', [failure, .. cluster.Hosts.SelectMany(EndOfLog)]));
            return false;
        }
    }

    private int NextJobPairNumber() => Interlocked.Increment(ref _jobPairsStarted);

    private void Log(string text)
    {
        lock (_logLock)
        {
            output.WriteLine(text);
            string? file = Environment.GetEnvironmentVariable("FAULT_LOG");
            if (file is not null)
            {
                File.AppendAllLines(file, [text]);
            }
        }
    }
}
