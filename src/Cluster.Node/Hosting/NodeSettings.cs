using Cluster.Node.Jobs;
using Cluster.Node.Networking;
using Cluster.Node.Security;
using Microsoft.Extensions.Logging;

namespace Cluster.Node.Hosting;

/// <summary>What one node is to be: its roles, addresses and folders.</summary>
/// <param name="DataFolder">The folder for the SQLite database and the worker's copies of model parts.</param>
/// <param name="Threads">The worker's decoding threads.</param>
internal sealed record NodeSettings(string DataFolder, int Threads)
{
    /// <summary>Whether it has the role <see cref="NodeRoles.Core"/>.</summary>
    public bool IsCore { get; init; } = true;

    /// <summary>Whether it has the role <see cref="NodeRoles.Worker"/>.</summary>
    public bool IsWorker { get; init; } = true;

    public NodeAddress Listen { get; init; } = NodeAddress.AnyPort;

    /// <summary>Where other nodes reach this one, if that is not where it listens.</summary>
    public NodeAddress? Advertise { get; init; }

    /// <summary>Nodes of the cluster to join. These may be names, which are looked up at each attempt.</summary>
    public IReadOnlyList<NodeAddress> Join { get; init; } = [];

    /// <summary>How long ended jobs and unused model parts are kept.</summary>
    public TimeSpan Retention { get; init; } = JobServices.DefaultRetention;

    /// <summary>With it, nodes speak mutual TLS and nothing else.</summary>
    public NodeCertificate? Certificate { get; init; }

    public ILoggerFactory LoggerFactory { get; init; } = NodeLog.CreateFactory(LogFormat.Text, Console.Error);

    /// <summary>
    /// Whether the node runs inside a command such as <c>mtc translate</c>. Its actors then log only errors, and it
    /// stops without handing anything over, since it is the whole cluster.
    /// </summary>
    public bool IsEmbedded { get; init; }

    /// <summary>
    /// Model files that their owners serve from where they lie, without a copy in the database, by owner id.
    /// </summary>
    public IReadOnlyDictionary<string, string> LentParts { get; init; } = new Dictionary<string, string>();

    /// <summary>Where other nodes reach this one.</summary>
    public NodeAddress PublicAddress => Advertise ?? Listen;

    public string PartsFolder => Path.Combine(DataFolder, "parts");

    public ILogger Log => LoggerFactory.CreateLogger(NodeLog.Category);
}
