using System.Net;
using Cluster.Messages;

namespace Cluster.Node.Api;

/// <summary>The HTTP status of each kind of refusal, on which the server and its clients must agree.</summary>
internal static class RefusalStatus
{
    public static HttpStatusCode Of(RefusalKind kind) =>
        kind switch
        {
            RefusalKind.NotFound => HttpStatusCode.NotFound,
            RefusalKind.Conflict => HttpStatusCode.Conflict,
            RefusalKind.TooLarge => HttpStatusCode.RequestEntityTooLarge,
            RefusalKind.Unavailable => HttpStatusCode.ServiceUnavailable,
            RefusalKind.Busy => HttpStatusCode.TooManyRequests,
            _ => HttpStatusCode.BadRequest,
        };

    /// <summary>The reverse of <see cref="Of"/>. Any other status is taken for an invalid request.</summary>
    public static RefusalKind ToKind(HttpStatusCode status) =>
        Enum.GetValues<RefusalKind>().FirstOrDefault(kind => Of(kind) == status, RefusalKind.Invalid);
}
