using Cluster.Node.Networking;
using Cluster.Node.Security;

namespace Cluster.Node.Http;

/// <summary>Where and to whom a node serves HTTP. <paramref name="Https"/> needs the node's certificate.</summary>
internal sealed record HttpSettings(NodeAddress Address, bool Https)
{
    /// <summary>The keys that requests must carry one of, or null if they need none.</summary>
    public ApiKeys? Keys { get; init; }

    /// <summary>Whether LibreTranslate's <c>/suggest</c> teaches the model.</summary>
    public bool Suggestions { get; init; }

    /// <summary>Whether a node without keys answers to any host name, and not only to loopback's.</summary>
    public bool Insecure { get; init; }
}
