using Cluster.Engine;
using Cluster.Node.Storage;

namespace Cluster.Node.Jobs;

/// <summary>Tells the failures that a cluster expects, such as a full disk, from those that suggest a bug.</summary>
internal static class FailureLogging
{
    /// <summary>
    /// The exception to attach to a log entry, so that the log keeps its stack trace. For an expected failure it is
    /// null, because its message says all that an operator needs.
    /// </summary>
    public static Exception? IfUnexpected(Exception? failure) =>
        failure is null || IsExpected(failure) ? null : failure;

    private static bool IsExpected(Exception failure)
    {
        bool isWordedForUsers = failure is MtcException or RefusedException;
        bool isFromTheDisk = failure is IOException or UnauthorizedAccessException;
        bool isFromStopping = failure is OperationCanceledException;
        return isWordedForUsers || isFromTheDisk || isFromStopping || RefusedException.IsTransient(failure);
    }
}
