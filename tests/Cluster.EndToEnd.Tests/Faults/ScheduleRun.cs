using System.Diagnostics;

namespace Cluster.EndToEnd.Tests.Faults;

/// <summary>
/// Injects one schedule's faults into a cluster while a <see cref="JobPair"/> runs on it, and verifies the jobs'
/// results. The cluster is whole before and after. Every choice is drawn from the schedule's seed, so a change to the
/// order of the draws changes what a seed does.
/// </summary>
internal sealed class ScheduleRun(
    TestCluster cluster,
    Workload workload,
    Schedule schedule,
    Func<int> nextJobPairNumber
) : IDisposable
{
    // A frozen node outlasts its leases of ten seconds. The others vote it out at about the same time.
    private const int ShortestFreezeSeconds = 11;
    private const int LongestFreezeSeconds = 16;

    private const int UsualOutageSeconds = 3;
    private const int LongestOutageSeconds = 12;

    private const int ShortestSplitSeconds = 4;
    private const int UsualSplitSeconds = 20;
    private const int LongestSplitSeconds = 24;
    private const int MostHostsCutOffWithCoordinator = 2;

    // A fault comes at a random moment within this time after the jobs were hurried.
    private const int FaultWindowMilliseconds = 400;

    private readonly Random _random = new(schedule.Seed);
    private readonly List<string> _history = [];
    private JobPair? _jobs;
    private bool _hasRecovered = true;

    // The members of these two are drawn by position, so their order matters.
    private enum JobKind
    {
        Translation,
        Tuning,
    }

    private enum SplitSide
    {
        WithCoordinator,
        Rest,
        Neither,
    }

    /// <summary>What was done, and how long progress took to return.</summary>
    public string History => string.Join("; ", _history);

    private JobPair Jobs => _jobs ?? throw new InvalidOperationException("The jobs start with the first fault.");

    public void Run()
    {
        for (int index = 0; index < schedule.Faults.Length; index++)
        {
            Inject(schedule.Faults[index]);

            // In a random schedule, one fault in three is followed by the next at once.
            bool isLast = index == schedule.Faults.Length - 1;
            bool nextFollowsAtOnce = schedule.IsRandom && !isLast && _random.Next(3) == 0;
            if (!nextFollowsAtOnce)
            {
                WaitForRecovery();
            }
        }

        Jobs.FinishAndVerify();
    }

    public void Dispose() => _jobs?.Dispose();

    private static string DescribeSide(TestHost[] side, bool losesDatabase)
    {
        string names = string.Join('+', side.Select(host => host.Name));
        return losesDatabase ? $"{names} without the database" : names;
    }

    private void Inject(Fault fault)
    {
        Action inject = fault switch
        {
            Fault.WorkerKilled => KillWorker,
            Fault.CoordinatorKilled => KillCoordinators,
            Fault.AllKilled => KillAll,
            Fault.WorkerFrozen => FreezeWorker,
            Fault.NetworkSplit => SplitNetwork,
            Fault.DatabaseRestarted => RestartDatabase,
            Fault.RollingRestart => RestartHostsInTurn,
            Fault.ClientKilled => KillClients,
            _ => throw new ArgumentOutOfRangeException(nameof(fault)),
        };
        inject();
    }

    private void KillWorker() => KillHost("worker", () => cluster.Worker);

    /// <summary>Kills the host of one job's coordinator in a random schedule, and otherwise of each in turn.</summary>
    private void KillCoordinators()
    {
        JobKind[] kinds = schedule.IsRandom ? [Draw<JobKind>()] : [JobKind.Translation, JobKind.Tuning];
        foreach (JobKind kind in kinds)
        {
            string description = kind == JobKind.Translation ? "translation's coordinator" : "tuning's coordinator";
            KillHost(description, () => CoordinatorOf(kind));
        }
    }

    /// <summary>
    /// Kills a host, which either comes back at once or stays away until the jobs have gone on without it. The victim
    /// is found only at the moment of the fault, because the jobs that it depends on may not have started yet.
    /// </summary>
    private void KillHost(string description, Func<TestHost> findVictim)
    {
        bool staysAway = !schedule.IsRandom || _random.Next(2) == 0;
        BeginFault(staysAway ? $"{description} killed" : $"{description} killed and started");
        TestHost victim = findVictim();
        victim.Kill();
        AssertTheFaultHitBothJobs();

        if (staysAway)
        {
            WaitForRecovery();
        }
        else
        {
            victim.Start();
        }
    }

    private void KillAll()
    {
        BeginFault("all killed");
        cluster.KillAll();
        AssertTheFaultHitBothJobs();

        foreach (TestHost host in Shuffled(cluster.Hosts))
        {
            host.Start();
        }
    }

    private void FreezeWorker()
    {
        TestHost victim = schedule.IsRandom ? DrawOneOf(cluster.DecodingHosts) : cluster.Worker;
        int seconds = _random.Next(ShortestFreezeSeconds, LongestFreezeSeconds + 1);
        BeginFault($"{victim.Name} frozen for {seconds} s");
        victim.Node.Signal("STOP");
        AssertTheFaultHitBothJobs();

        Thread.Sleep(TimeSpan.FromSeconds(seconds));
        victim.Node.Signal("CONT");
    }

    /// <summary>Cuts a coordinator's host off, with up to two others. Either side may lose the database too.</summary>
    private void SplitNetwork()
    {
        int companions = 0;
        JobKind job = JobKind.Translation;
        SplitSide withoutDatabase = SplitSide.Neither;
        int seconds = UsualSplitSeconds;
        if (schedule.IsRandom)
        {
            companions = _random.Next(MostHostsCutOffWithCoordinator + 1);
            job = Draw<JobKind>();
            withoutDatabase = Draw<SplitSide>();
            seconds = _random.Next(ShortestSplitSeconds, LongestSplitSeconds + 1);
        }

        BeginFault($"split for {seconds} s");
        TestHost coordinator = CoordinatorOf(job);
        TestHost[] others = Shuffled(cluster.Hosts.Where(host => host != coordinator));
        CutOff([coordinator, .. others.Take(companions)], withoutDatabase);
        AssertTheFaultHitBothJobs();

        Thread.Sleep(TimeSpan.FromSeconds(seconds));
        cluster.Network.Heal();
    }

    private void CutOff(TestHost[] side, SplitSide withoutDatabase)
    {
        TestHost[] rest = [.. cluster.Hosts.Except(side)];
        bool sideLosesDatabase = withoutDatabase == SplitSide.WithCoordinator;
        bool restLosesDatabase = withoutDatabase == SplitSide.Rest;
        cluster.Network.Cut(Connections(side, rest, sideLosesDatabase), Connections(rest, side, restLosesDatabase));
        _history[^1] += $" into {DescribeSide(side, sideLosesDatabase)} and {DescribeSide(rest, restLosesDatabase)}";
    }

    private PrivateNetwork.Connections Connections(TestHost[] callers, TestHost[] called, bool andToDatabase)
    {
        List<int> ports = [.. called.Select(host => host.Port)];
        if (andToDatabase)
        {
            ports.Add(cluster.Postgres.Port);
        }

        return new PrivateNetwork.Connections([.. callers.Select(host => host.Number)], ports);
    }

    private void RestartDatabase()
    {
        int seconds = schedule.IsRandom ? _random.Next(LongestOutageSeconds + 1) : UsualOutageSeconds;
        BeginFault($"database down for {seconds} s");
        cluster.Disk.Disconnect();
        cluster.Postgres.Restart(TimeSpan.FromSeconds(seconds));
        AssertTheFaultHitBothJobs();
    }

    /// <summary>Asks each node in turn to stop, and starts it again, as an upgrade would.</summary>
    private void RestartHostsInTurn()
    {
        foreach (TestHost host in Shuffled(cluster.Hosts))
        {
            host.WaitUntilReady();
            BeginFault($"{host.Name} restarted");
            host.Node.Signal("TERM");
            AssertTheFaultHitBothJobs();

            // The node ends by itself, so killing it only puts its log away.
            host.Node.WaitForExit().Succeeded();
            host.Kill();
            host.Start();
            host.WaitUntilReady();
        }
    }

    private void KillClients()
    {
        BeginFault("clients killed");
        Jobs.KillClients();
        AssertTheFaultHitBothJobs();

        Jobs.RestartClients(DrawOneOf(cluster.Cores));
    }

    /// <summary>Returns at a random moment while both jobs work at full speed. The caller does the harm.</summary>
    private void BeginFault(string description)
    {
        if (_jobs is null || _jobs.AreNearlyDone)
        {
            ReplaceJobs();
        }

        Jobs.HurryAFewTasks();
        Thread.Sleep(_random.Next(FaultWindowMilliseconds));
        _history.Add($"{DateTime.UtcNow:HH:mm:ss} {description}");
        _hasRecovered = false;
    }

    /// <summary>A fault that came after a job had ended would prove nothing.</summary>
    private void AssertTheFaultHitBothJobs() => Assert.True(Jobs.AreUnderWay, "A job had ended before the fault.");

    /// <summary>
    /// Finishes and verifies the current jobs, if there are any, and starts new ones. This draws nothing from the
    /// schedule's random numbers, because timing decides how often it is needed.
    /// </summary>
    private void ReplaceJobs()
    {
        if (_jobs is not null)
        {
            WaitForRecovery();
            _jobs.FinishAndVerify();
            _jobs.Dispose();
            _jobs = null;
        }

        _jobs = new JobPair(cluster, workload, nextJobPairNumber(), _history.Add);
        _jobs.HurryAFewTasks();
        cluster.WaitUntil("the jobs to begin", () => Jobs.AreUnderWay);
    }

    /// <summary>Waits until the jobs go on without the hosts that are away, and then brings those back.</summary>
    private void WaitForRecovery()
    {
        if (_hasRecovered)
        {
            return;
        }

        var clock = Stopwatch.StartNew();
        Jobs.WaitForProgress();
        _history.Add($"progress after {clock.Elapsed.TotalSeconds:F1} s");

        foreach (TestHost host in cluster.Hosts.Where(host => !host.IsStarted))
        {
            host.Start();
        }

        cluster.WaitUntilWhole();
        _hasRecovered = true;
    }

    private TestHost CoordinatorOf(JobKind kind) =>
        kind == JobKind.Translation ? Jobs.Translation.Coordinator : Jobs.Tuning.Coordinator;

    private T Draw<T>()
        where T : struct, Enum => DrawOneOf(Enum.GetValues<T>());

    private T DrawOneOf<T>(T[] choices) => choices[_random.Next(choices.Length)];

    private TestHost[] Shuffled(IEnumerable<TestHost> hosts) => [.. hosts.OrderBy(_ => _random.Next())];
}
