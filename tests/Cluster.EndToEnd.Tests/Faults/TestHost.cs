using System.Diagnostics;

namespace Cluster.EndToEnd.Tests.Faults;

/// <summary>
/// One machine of a <see cref="TestCluster"/>. It runs an <c>mtc node</c> that can be killed and started again, and
/// that keeps its ports and its data folder when it is.
/// </summary>
internal sealed class TestHost(PrivateNetwork network, int number, string roles, string data) : IDisposable
{
    private BackgroundProcess? _node;
    private string _logOfEarlierNodes = "";

    /// <summary>The number by which the network knows this host.</summary>
    public int Number => number;

    public string Name => $"node{number}";

    public bool IsCore => roles.Contains("core", StringComparison.Ordinal);

    /// <summary>The port on which other nodes reach this one.</summary>
    public int Port { get; } = network.NewPort();

    public string Address => $"127.0.0.1:{Port}";

    public string Url { get; } = $"http://127.0.0.1:{network.NewPort()}";

    /// <summary>The options with which the node finds its cluster.</summary>
    public CommandLine? JoinOptions { get; set; }

    /// <summary>Whether the test has started the node and has not killed it since.</summary>
    public bool IsStarted => _node is not null;

    public bool HasEndedByItself => _node is { HasExited: true };

    public BackgroundProcess Node => _node ?? throw new InvalidOperationException($"{Name} is not started.");

    /// <summary>The logs of all the nodes that have run here.</summary>
    public string Log => _logOfEarlierNodes + _node?.Error;

    public void Start()
    {
        CommandLine call = $"node --role {roles} --data {data} --threads 1 --listen {Address} --http {Url}";
        ProcessStartInfo start = network.Enter(Mtc.Describe($"{call} {JoinOptions}"), number);

        // These processes live briefly and do little, so optimising any but their hottest code would cost more than it
        // saves.
        start.Environment["DOTNET_TC_CallCountThreshold"] = "2000";
        _node = new BackgroundProcess(start);
    }

    /// <summary>Kills the node if it still runs, and keeps its log.</summary>
    public void Kill()
    {
        _logOfEarlierNodes = $"{Log}(ended at {DateTime.UtcNow:HH:mm:ss.fff})\n";
        _node?.Dispose();
        _node = null;
    }

    public void WaitUntilReady() => Node.WaitForLog("Ready.");

    public void Dispose() => Kill();
}
