using Cluster.Node.Api;
using Cluster.Node.Security;

namespace Cluster.Node.Http;

/// <summary>
/// A node as its HTTP server sees it. The server starts before the node has joined a cluster, and stays up while the
/// node joins again, so a route must ask for the services at each request.
/// </summary>
internal interface IServedNode
{
    /// <summary>Whether it has the core role. A worker serves only the probes and the metrics.</summary>
    bool IsCore { get; }

    /// <summary>Zero unless it has the worker role.</summary>
    int DecodingThreads { get; }

    NodeCertificate? Certificate { get; }

    /// <summary>The nodes of its cluster that it reaches, itself included. Zero while it is in no cluster.</summary>
    int ReachableMembers { get; }

    /// <summary>
    /// Refuses the request as unavailable while the node is in no cluster. It does not check the database, because a
    /// call that needs it reports its failure anyway.
    /// </summary>
    CoreServices Services { get; }

    /// <summary>A sentence on why the node cannot take work now, or null if it can.</summary>
    Task<string?> WhyNotReadyAsync();

    /// <summary>Null on a worker, and while the load is not known.</summary>
    Task<ClusterLoad?> GetLoadAsync();
}
