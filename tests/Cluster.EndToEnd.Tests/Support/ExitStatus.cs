namespace Cluster.EndToEnd.Tests.Support;

/// <summary>The statuses with which <c>mtc</c> reports an error.</summary>
internal static class ExitStatus
{
    /// <summary>The command was understood, but could not be done.</summary>
    public const int Failure = 1;

    /// <summary>The command line itself is wrong.</summary>
    public const int WrongCall = 2;
}
