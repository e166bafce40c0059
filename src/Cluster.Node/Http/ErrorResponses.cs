using System.Net;
using Cluster.Engine;
using Cluster.Messages;
using Cluster.Node.Api;
using Cluster.Node.Security;
using Cluster.Node.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Cluster.Node.Http;

/// <summary>
/// The outermost middleware. It answers every failure with a fitting status and <c>{"error": "…"}</c>, so a route only
/// has to throw. A failure that is neither the caller's mistake nor an outage is a bug, and is logged with its stack
/// trace.
/// </summary>
internal sealed partial class ErrorResponses(ILogger log)
{
    /// <summary>Writes an error's status, headers and body.</summary>
    public static Task WriteAsync(HttpResponse response, HttpStatusCode status, string message)
    {
        response.StatusCode = (int)status;
        if (status is HttpStatusCode.TooManyRequests or HttpStatusCode.ServiceUnavailable)
        {
            // Behind a load balancer, a new connection may reach a node that can answer.
            response.Headers.Connection = "close";
            response.Headers.RetryAfter = "1";
        }

        return response.WriteAsJsonAsync(new ErrorInfo(Secrets.Hide(message)));
    }

    public async Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        // Browsers must not guess that an answer which repeats the user's text is a page.
        http.Response.Headers.XContentTypeOptions = "nosniff";
        try
        {
            await next(http);
        }
        catch (Exception e) when (!http.Response.HasStarted && !http.RequestAborted.IsCancellationRequested)
        {
            await AnswerAsync(http, e);
            return;
        }

        // Routing refuses an unknown path or method with a status alone.
        if (http.Response is { HasStarted: false, StatusCode: >= StatusCodes.Status400BadRequest })
        {
            var status = (HttpStatusCode)http.Response.StatusCode;
            string message =
                $"This node cannot answer {http.Request.Method} {http.Request.Path}: {status}. "
                + "A core node describes its routes at /api/v1/openapi.json.";
            await WriteAsync(http.Response, status, message);
        }
    }

    private Task AnswerAsync(HttpContext http, Exception failure)
    {
        if (failure is MtcException)
        {
            return WriteAsync(http.Response, HttpStatusCode.BadRequest, failure.Message);
        }

        if (failure is BadHttpRequestException badRequest)
        {
            string message = $"{failure.Message} {failure.InnerException?.Message}".Trim();
            return WriteAsync(http.Response, (HttpStatusCode)badRequest.StatusCode, message);
        }

        if (failure is RefusedException || RefusedException.IsTransient(failure))
        {
            Refusal refusal = RefusedException.ToReply(failure);
            return WriteAsync(http.Response, RefusalStatus.Of(refusal.Kind), refusal.Message);
        }

        LogUnexpected(log, failure, http.Request.Method, http.Request.Path, failure.GetType().Name, failure.Message);
        return WriteAsync(http.Response, HttpStatusCode.InternalServerError, $"The node failed: {failure.Message}");
    }

    [LoggerMessage(LogLevel.Error, "{Method} {Path}: {Type}: {Reason}")]
    private static partial void LogUnexpected(
        ILogger log,
        Exception failure,
        string method,
        PathString path,
        string type,
        string reason
    );
}
