using System.Text.RegularExpressions;

namespace Cluster.EndToEnd.Tests.Faults;

/// <summary>One job on a <see cref="TestCluster"/>, and the <c>mtc</c> client that waits for its result.</summary>
internal sealed partial class RunningJob(TestCluster cluster, TestHost core, CommandLine call) : IDisposable
{
    private string? _id;

    /// <summary>The latest process that was started with the job's command.</summary>
    public BackgroundProcess Client { get; private set; } = cluster.StartClient(core, call);

    public string Id => _id ?? throw new InvalidOperationException("Wait for the job's id first.");

    /// <summary>Whether the job has stored a result and has not ended.</summary>
    public bool IsUnderWay => cluster.Disk.FurthestResult(Id) is not null && !HasEnded;

    public bool HasEnded => cluster.Disk.HasEnded(Id);

    /// <summary>The position of the furthest stored result, or the start of the job if it has none.</summary>
    public TaskPosition Progress => cluster.Disk.FurthestResult(Id) ?? default;

    /// <summary>The host on which the job's coordinator last stored a result.</summary>
    public TestHost Coordinator
    {
        get
        {
            string name = cluster.Disk.CoordinatorOf(Id);
            return cluster.Cores.Single(host => host.Name == name);
        }
    }

    /// <summary>Waits until the cluster has accepted the job and the client has printed its id.</summary>
    public void WaitForId()
    {
        Client.WaitUntil(() => IdLine().IsMatch(Client.Error));
        _id = IdLine().Match(Client.Error).Groups["id"].Value;
    }

    /// <summary>Lets the results up to a position be stored at full speed.</summary>
    public void Hurry(TaskPosition upTo) => cluster.Disk.Hurry(Id, upTo);

    /// <summary>Runs the job's command again, which should find the same job.</summary>
    public void RestartClient(TestHost host)
    {
        Client.Dispose();
        Client = cluster.StartClient(host, call);
    }

    public void Dispose() => Client.Dispose();

    [GeneratedRegex("This is job (?<id>[0-9a-f]+)")]
    private static partial Regex IdLine();
}
