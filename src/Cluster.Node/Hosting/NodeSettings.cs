namespace Cluster.Node.Hosting;

/// <summary>What one node is to be.</summary>
/// <param name="Data">The folder for the SQLite database and the worker's copies of model parts.</param>
/// <param name="Threads">The worker's decoding threads.</param>
internal sealed record NodeSettings(string Data, int Threads)
{
    public const string CoreRole = "core";
    public const string WorkerRole = "worker";

    public bool Core { get; init; } = true;

    public bool Worker { get; init; } = true;

    public NodeAddress Listen { get; init; } = NodeAddress.AnyPort;

    public IReadOnlyList<NodeAddress> Join { get; init; } = [];

    public TimeSpan Retention { get; init; } = Jobs.JobServices.DefaultRetention;

    /// <summary>The node serves one command in its own process: it logs only errors, and stops without a farewell.</summary>
    public bool Embedded { get; init; }

    /// <summary>Files that owners serve in place, by owner id.</summary>
    public IReadOnlyDictionary<string, string> LentParts { get; init; } = new Dictionary<string, string>();

    public string PartsFolder => Path.Combine(Data, "parts");
}
