using Cluster.Node.Security;

namespace Cluster.Node.Client;

/// <summary>A core node as a client knows it.</summary>
/// <param name="Url">Where the node serves HTTP.</param>
/// <param name="Keys">The client sends the first, if there are any.</param>
/// <param name="Trust">The authorities to trust for https, or null for the machine's own.</param>
internal sealed record ClusterTarget(Uri Url, ApiKeys? Keys = null, TrustedAuthorities? Trust = null);
