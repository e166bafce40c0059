using Cluster.Node.Networking;
using Cluster.Node.Security;

namespace Cluster.Node.Http;

/// <summary>Where and to whom a node serves HTTP. <paramref name="Https"/> needs the node's certificate.</summary>
internal sealed record HttpSettings(NodeAddress Address, bool Https)
{
    public ApiKeys? Keys { get; init; }

    /// <summary>Whether LibreTranslate's <c>/suggest</c> teaches the model.</summary>
    public bool Suggestions { get; init; }

    /// <summary>A node without keys answers to any host name.</summary>
    public bool Insecure { get; init; }
}
