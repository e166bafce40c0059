using System.Text.RegularExpressions;
using Cluster.EndToEnd.Tests.Nodes;

namespace Cluster.EndToEnd.Tests.Faults;

/// <summary>A translation job and a tuning job that run at the same time, each with its client.</summary>
internal sealed partial class JobPair : IDisposable
{
    private const int TaskLines = 500;

    private readonly TestCluster _cluster;
    private readonly Workload _workload;
    private readonly Action<string> _note;
    private readonly string _name = $"m{Guid.NewGuid():N}";
    private readonly string[] _expected;
    private readonly string[][] _calls;
    private readonly Background[] _clients;
    private Host _core;

    /// <summary>The input is turned by <paramref name="turn"/> lines, so that the cluster has not translated it before.</summary>
    public JobPair(TestCluster cluster, Workload workload, Host core, int turn, Action<string> note)
    {
        (_cluster, _workload, _core, _note) = (cluster, workload, core, note);
        (string[] input, string[] output) = workload.Brief;
        _expected = [.. output[turn..], .. output[..turn]];
        _calls =
        [
            [
                "translate",
                "--model",
                "toy",
                "--input",
                cluster.Folder.Write("in", [.. input[turn..], .. input[..turn]]),
                "--output",
                cluster.Folder[$"{_name}.en"],
            ],
            workload.Tune(workload.CopyModel(cluster.Folder[_name])),
        ];
        _clients = [.. _calls.Select(call => cluster.Client(core, call))];
        Ids =
        [
            .. _clients.Select(client =>
            {
                client.Until(() => JobId().IsMatch(client.Error));
                return JobId().Match(client.Error).Groups[1].Value;
            }),
        ];
    }

    /// <summary>The translation's, then the tuning's.</summary>
    public string[] Ids { get; }

    public bool BothRunning => Ids.All(id => Disk.Furthest(id) is not null && !Disk.HasEnded(id));

    /// <summary>Too little is left for another fault to be sure of finding both jobs running.</summary>
    public bool NearlyDone =>
        Furthest(0).First > _expected.Length * 3 / 4 || Furthest(1).Stage > 10 || Ids.Any(Disk.HasEnded);

    private SlowDisk Disk => _cluster.Disk;

    /// <summary>Lets a few tasks of each job through at full speed.</summary>
    public void Spur()
    {
        Disk.Hurry(Ids[0], new Place(0, Furthest(0).First + (4 * TaskLines)));
        Disk.Hurry(Ids[1], new Place(Furthest(1).Stage + 1, 0));
    }

    /// <summary>
    /// Waits for progress that no task under way can give: the translation's output is ready, without a gap, beyond
    /// all that had begun, and the tuning has completed its stage and has a result of the next.
    /// </summary>
    public void AwaitProgress()
    {
        (long line, int stage) = (
            Math.Min(_expected.Length, Furthest(0).First + (6 * TaskLines)),
            Furthest(1).Stage + 1
        );
        Disk.Hurry(Ids[0], new Place(0, line));
        Disk.Hurry(Ids[1], new Place(stage, 0));
        _cluster.Until("the tuning to go on", () => Tend() && (Furthest(1).Stage >= stage || Disk.HasEnded(Ids[1])));
        _cluster.Until("the translation to go on", () =>
            Tend()
            && Furthest(0).First >= line - TaskLines
            && _cluster.Cores.Any(core =>
                _cluster.Ask(core, $"jobs/{Ids[0]}")?.GetProperty("ready_lines").GetInt64() >= line
            )
        );
    }

    public void KillClients() => Array.ForEach(_clients, client => client.Kill());

    public void RunClientsAgain(Host core)
    {
        _core = core;
        RunAgain(0);
        RunAgain(1);
    }

    /// <summary>Lets both jobs finish, and compares what their clients wrote with what undisturbed local commands write.</summary>
    public void Verify()
    {
        Array.ForEach(Ids, id => Disk.Hurry(id, new Place(int.MaxValue, 0)));
        _cluster.Until("the jobs to finish", () =>
            Tend() && _clients.All(client => client.Process.HasExited && client.Process.ExitCode == 0)
        );
        Assert.Equal(
            string.Concat(_expected.Select(line => line + "\n")),
            File.ReadAllText(_cluster.Folder[$"{_name}.en"])
        );
        Assert.Equal(_workload.Tuned, File.ReadAllText(_cluster.Folder[$"{_name}/model.json"]));
        Assert.All(Ids.Zip(_clients), job => Assert.Contains(job.First, job.Second.Error, StringComparison.Ordinal));
    }

    public void Dispose() => Array.ForEach(_clients, client => client.Dispose());

    [GeneratedRegex("This is job ([0-9a-f]+)")]
    private static partial Regex JobId();

    private Place Furthest(int job) => Disk.Furthest(Ids[job]) ?? default;

    /// <summary>A client gives up on a node that is away for a minute, or that is away when it starts. Any other failure is a bug.</summary>
    private bool Tend()
    {
        foreach (
            int job in Enumerable
                .Range(0, 2)
                .Where(job => _core.Started && _clients[job].Process.HasExited && _clients[job].Process.ExitCode != 0)
        )
        {
            string error = _clients[job].Finish().Error;
            Assert.True(
                error.Contains("Cannot use the cluster", StringComparison.Ordinal),
                $"A client failed: {error}"
            );
            if (_cluster.Ask(_core, "jobs") is not null)
            {
                _note("a client gave up on its node, and was run again");
                RunAgain(job);
            }
        }

        return true;
    }

    private void RunAgain(int job)
    {
        _clients[job].Dispose();
        _clients[job] = _cluster.Client(_core, _calls[job]);
    }
}
