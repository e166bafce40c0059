using Cluster.Node.Security;

namespace Cluster.Node.Client;

/// <summary>A core node as a client knows it. Without <paramref name="Trust"/>, https trusts the machine's authorities.</summary>
internal sealed record ClusterTarget(Uri Url, ApiKeys? Keys = null, Trust? Trust = null);
