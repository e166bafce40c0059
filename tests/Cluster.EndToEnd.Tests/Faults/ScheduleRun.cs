using System.Diagnostics;
using Cluster.EndToEnd.Tests.Nodes;

namespace Cluster.EndToEnd.Tests.Faults;

/// <summary>Strikes a whole cluster with one schedule of faults while jobs run on it, and leaves it whole again.</summary>
internal sealed class ScheduleRun(TestCluster cluster, Workload workload, Schedule schedule, Func<int> nextTurn)
    : IDisposable
{
    private readonly Random _random = new(schedule.Seed);
    private JobPair? _jobs;
    private bool _settled = true;

    /// <summary>What was done, and how long progress took to return.</summary>
    public List<string> Story { get; } = [];

    private JobPair Jobs => _jobs!;

    public void Run()
    {
        foreach ((int index, Fault fault) in schedule.Faults.Index())
        {
            Strike(fault);
            if (!schedule.Random || index == schedule.Faults.Length - 1 || _random.Next(3) > 0)
            {
                Settle();
            }
        }

        Jobs.Verify();
    }

    public void Dispose() => _jobs?.Dispose();

    private void Strike(Fault fault)
    {
        switch (fault)
        {
            case Fault.WorkerKilled:
                Kill("worker", () => cluster.Worker);
                break;
            case Fault.CoordinatorKilled:
                foreach (int job in schedule.Random ? [_random.Next(2)] : (int[])[0, 1])
                {
                    Kill(job == 0 ? "translation's coordinator" : "tuning's coordinator", () => Coordinator(job));
                }

                break;
            case Fault.AllKilled:
                Land("all killed", () => Array.ForEach(cluster.Hosts, host => host.Kill()));
                Array.ForEach(Shuffled(cluster.Hosts), host => host.Start());
                break;
            case Fault.WorkerFrozen:
                // A lease lasts ten seconds. The others vote the node out at about the same time.
                Host frozen = schedule.Random ? Pick(cluster.Hosts[2..]) : cluster.Worker;
                int seconds = _random.Next(11, 17);
                Land($"{frozen.Name} frozen for {seconds} s", () => frozen.Process.Signal("STOP"));
                Thread.Sleep(TimeSpan.FromSeconds(seconds));
                frozen.Process.Signal("CONT");
                break;
            case Fault.NetworkSplit:
                Split();
                break;
            case Fault.DatabaseRestarted:
                int outage = schedule.Random ? _random.Next(13) : 3;
                Land($"database down for {outage} s", () =>
                {
                    cluster.Disk.Disconnect();
                    cluster.Postgres.Restart(TimeSpan.FromSeconds(outage));
                });
                break;
            case Fault.RollingRestart:
                foreach (Host host in Shuffled(cluster.Hosts))
                {
                    host.AwaitReady();
                    Land($"{host.Name} restarted", () => host.Process.Signal("TERM"));
                    host.Process.Finish().Succeeded();
                    host.Kill();
                    host.Start();
                    host.AwaitReady();
                }

                break;
            default:
                Land("clients killed", () => Jobs.KillClients());
                Jobs.RunClientsAgain(Pick(cluster.Cores));
                break;
        }
    }

    /// <summary>The node either comes back at once, or stays away until the jobs have gone on without it.</summary>
    private void Kill(string what, Func<Host> choose)
    {
        bool staysAway = !schedule.Random || _random.Next(2) == 0;
        Host? victim = null;
        Land($"{what} killed{(staysAway ? "" : " and started")}", () => (victim = choose()).Kill());
        if (staysAway)
        {
            Settle();
        }
        else
        {
            victim!.Start();
        }
    }

    /// <summary>Cuts a coordinator's node off, with up to two others. Either side may lose the database too.</summary>
    private void Split()
    {
        (int others, int job, int loser, int seconds) = schedule.Random
            ? (_random.Next(3), _random.Next(2), _random.Next(3), _random.Next(4, 25))
            : (0, 0, 2, 20);
        Land($"split for {seconds} s", () =>
        {
            Host first = Coordinator(job);
            Host[] side = [first, .. Shuffled([.. cluster.Hosts.Except([first])]).Take(others)];
            Host[][] sides = [side, [.. cluster.Hosts.Except(side)]];
            cluster.Network.Cut([
                .. sides.Select(
                    (hosts, index) =>
                        (
                            hosts.Select(host => host.Number),
                            sides[1 - index]
                                .Select(host => host.Port)
                                .Concat(index == loser ? [cluster.Postgres.Port] : [])
                        )
                ),
            ]);
            Story[^1] +=
                $" into {string.Join(" and ", sides.Select((hosts, index) => string.Join('+', hosts.Select(host => host.Name)) + (index == loser ? " without the database" : "")))}";
        });
        Thread.Sleep(TimeSpan.FromSeconds(seconds));
        cluster.Network.Heal();
    }

    /// <summary>Does the harm at a random moment of full-speed work, and proves that both jobs had begun and had not ended.</summary>
    private void Land(string what, Action harm)
    {
        if (_jobs is null || Jobs.NearlyDone)
        {
            if (_jobs is not null)
            {
                Settle();
                Jobs.Verify();
                Jobs.Dispose();
                _jobs = null;
            }

            // Drawn apart from the schedule's own numbers, because timing decides how many pairs a schedule needs.
            int turn = nextTurn();
            _jobs = new JobPair(cluster, workload, cluster.Cores[turn % cluster.Cores.Length], turn, Story.Add);
            Jobs.Spur();
            cluster.Until("the jobs to begin", () => Jobs.BothRunning);
        }

        Jobs.Spur();
        Thread.Sleep(_random.Next(400));
        Story.Add($"{DateTime.UtcNow:HH:mm:ss} {what}");
        _settled = false;
        harm();
        Assert.True(Jobs.BothRunning, "A job had ended before the fault.");
    }

    private void Settle()
    {
        if (!_settled)
        {
            var clock = Stopwatch.StartNew();
            Jobs.AwaitProgress();
            Story.Add($"progress after {clock.Elapsed.TotalSeconds:F1} s");
            Array.ForEach([.. cluster.Hosts.Where(host => !host.Started)], host => host.Start());
            cluster.AwaitWhole();
            _settled = true;
        }
    }

    private Host Coordinator(int job)
    {
        string name = cluster.Disk.CoordinatorOf(Jobs.Ids[job]);
        return cluster.Cores.Single(core => core.Name == name);
    }

    private Host Pick(Host[] hosts) => hosts[_random.Next(hosts.Length)];

    private Host[] Shuffled(Host[] hosts) => [.. hosts.OrderBy(_ => _random.Next())];
}
