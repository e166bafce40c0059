using System.Data.Common;
using Cluster.Engine;
using Cluster.Messages;

namespace Cluster.Node.Storage;

/// <summary>A <see cref="Messages.Refusal"/> on its way through code that awaits. Its message is meant for the user.</summary>
internal sealed class RefusedException(RefusalKind kind, string message) : Exception(message)
{
    public RefusalKind Kind => kind;

    /// <summary>The reply for a failure of the database or of another entity.</summary>
    public static Refusal ToReply(Exception failure) =>
        failure switch
        {
            AggregateException { InnerException: { } inner } => ToReply(inner),
            RefusedException refused => new() { Kind = refused.Kind, Message = refused.Message },
            _ => new()
            {
                Kind = RefusalKind.Unavailable,
                Message =
                    $"The database failed: {failure.Message.TrimEnd('.')}. Check that it is running and has free space.",
            },
        };

    /// <summary>Runs a command, turning refusals and failures of the database into errors that the user is shown.</summary>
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
                or System.Net.Sockets.SocketException
                or RefusedException { Kind: RefusalKind.Unavailable };
}
