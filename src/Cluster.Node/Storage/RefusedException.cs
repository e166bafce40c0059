using System.Data.Common;
using System.Net.Sockets;
using Cluster.Engine;
using Cluster.Messages;

namespace Cluster.Node.Storage;

/// <summary>
/// A <see cref="Refusal"/> as an exception. Actors refuse with a message, but code that awaits their answers throws
/// this. Its text is meant for the user, and its kind decides the HTTP status and whether to try again.
/// </summary>
internal sealed class RefusedException(RefusalKind kind, string message) : Exception(message)
{
    public RefusalKind Kind => kind;

    /// <summary>
    /// The reply for work that failed while it used the database or asked another entity. Whatever is not a refusal
    /// already is put down to the database.
    /// </summary>
    public static Refusal ToReply(Exception failure) =>
        failure switch
        {
            AggregateException { InnerException: { } inner } => ToReply(inner),
            RefusedException refused => new() { Kind = refused.Kind, Message = refused.Message },
            _ => new()
            {
                Kind = RefusalKind.Unavailable,
                Message =
                    $"The database failed: {failure.Message.TrimEnd('.')}. "
                    + "Check that it is running and has free space.",
            },
        };

    /// <summary>Runs a command, and turns refusals and failures of the database into errors for users.</summary>
    public static async Task ForUserAsync(Func<Task> command)
    {
        try
        {
            await command();
        }
        catch (Exception e) when (e is RefusedException or DbException)
        {
            throw new MtcException(ToReply(e).Message, e);
        }
    }

    /// <summary>Whether the same work may succeed later with no change by the user.</summary>
    public static bool IsTransient(Exception failure) =>
        failure
            is DbException
                or TimeoutException
                or SocketException
                or RefusedException { Kind: RefusalKind.Unavailable };
}
