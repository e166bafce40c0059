using System.Diagnostics;
using Cluster.EndToEnd.Tests.Nodes;

namespace Cluster.EndToEnd.Tests.Faults;

/// <summary>One machine of a test cluster: a node that keeps its ports and its data folder when it is started again.</summary>
internal sealed class Host(Network network, int number, string roles, string data) : IDisposable
{
    private Background? _process;
    private string _earlierLog = "";

    public int Number => number;

    public string Name => $"node{number}";

    public bool IsCore => roles.Contains("core", StringComparison.Ordinal);

    public int Port { get; } = network.NewPort();

    public string Url { get; } = $"http://127.0.0.1:{network.NewPort()}";

    public string[] Options { get; set; } = [];

    public bool Started => _process is not null;

    public Background Process => _process!;

    public string Log => _earlierLog + _process?.Error;

    public void Start()
    {
        ProcessStartInfo start = network.Enter(
            Mtc.Describe(
                "dotnet",
                [
                    Mtc.Dll,
                    "node",
                    "--role",
                    roles,
                    "--data",
                    data,
                    "--threads",
                    "1",
                    "--listen",
                    $"127.0.0.1:{Port}",
                    "--http",
                    Url,
                    .. Options,
                ]
            ),
            number
        );

        // These processes live briefly and do little, so optimising all but their hottest code would cost more than it saves.
        start.Environment["DOTNET_TC_CallCountThreshold"] = "2000";
        _process = new Background(start);
    }

    public void Kill()
    {
        _earlierLog = $"{Log}(ended at {DateTime.UtcNow:HH:mm:ss.fff})\n";
        _process?.Dispose();
        _process = null;
    }

    public void AwaitReady() => Process.Until(() => Process.Error.Contains("Ready.", StringComparison.Ordinal));

    public void Dispose() => Kill();
}
