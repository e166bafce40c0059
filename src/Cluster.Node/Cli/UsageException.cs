namespace Cluster.Node.Cli;

/// <summary>A call that is wrong whatever the files hold, such as options that exclude each other.</summary>
internal sealed class UsageException(string message) : Exception(message);
