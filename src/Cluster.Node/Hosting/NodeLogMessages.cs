using Microsoft.Extensions.Logging;

namespace Cluster.Node.Hosting;

/// <summary>What a node logs about its own life, from its start to its stop. Actors log through Akka instead.</summary>
internal static partial class NodeLogMessages
{
    [LoggerMessage(
        LogLevel.Warning,
        "This node is insecure: it can be reached from other machines without mutual TLS, or without https and a key."
    )]
    public static partial void Insecure(this ILogger log);

    [LoggerMessage(
        LogLevel.Warning,
        "This node's certificate ends on {End:yyyy-MM-dd}. "
            + "Run `mtc certificates` again, and restart the node with the new one."
    )]
    public static partial void CertificateEndsSoon(this ILogger log, DateTime end);

    [LoggerMessage(LogLevel.Warning, "{Reason} Trying again for {Seconds} s.")]
    public static partial void WaitingForDatabase(this ILogger log, string reason, double seconds);

    [LoggerMessage(
        LogLevel.Information,
        "Waiting for {Nodes}. Either all nodes have --tls from one authority, or none has."
    )]
    public static partial void WaitingForCluster(this ILogger log, string nodes);

    [LoggerMessage(LogLevel.Warning, "{Reason} Trying again.")]
    public static partial void HandshakeFailed(this ILogger log, string reason);

    [LoggerMessage(LogLevel.Warning, "{Reason}")]
    public static partial void NotReadyYet(this ILogger log, string reason);

    [LoggerMessage(LogLevel.Information, "The model '{Name}' is at version {Version}.")]
    public static partial void ModelIsAt(this ILogger log, string name, string version);

    [LoggerMessage(LogLevel.Warning, "{Folder} was not pushed. {Reason}")]
    public static partial void ModelNotPushed(this ILogger log, string folder, string reason);

    [LoggerMessage(LogLevel.Information, "{Greeting}")]
    public static partial void Ready(this ILogger log, string greeting);

    [LoggerMessage(LogLevel.Warning, "This node has lost its cluster, and will join again.")]
    public static partial void LostCluster(this ILogger log);

    [LoggerMessage(LogLevel.Information, "Stopped.")]
    public static partial void Stopped(this ILogger log);
}
