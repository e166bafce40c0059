using Cluster.Node.Networking;
using Cluster.Node.Security;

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

    /// <summary>Where other nodes reach this one, if that is not where it listens.</summary>
    public NodeAddress? Advertise { get; init; }

    /// <summary>May hold names, which are looked up at each attempt.</summary>
    public IReadOnlyList<NodeAddress> Join { get; init; } = [];

    public TimeSpan Retention { get; init; } = Jobs.JobServices.DefaultRetention;

    /// <summary>With it, nodes speak mutual TLS and nothing else.</summary>
    public NodeCertificate? Certificate { get; init; }

    public NodeLog Log { get; init; } = new();

    /// <summary>The node serves one command in its own process: it logs only errors, and stops without a farewell.</summary>
    public bool Embedded { get; init; }

    /// <summary>Files that owners serve in place, by owner id.</summary>
    public IReadOnlyDictionary<string, string> LentParts { get; init; } = new Dictionary<string, string>();

    public string PartsFolder => Path.Combine(Data, "parts");
}
