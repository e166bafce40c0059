using System.Net;
using System.Text.Json;
using Cluster.Engine;
using Cluster.Messages;
using Cluster.Node.Hosting;
using Cluster.Node.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Cluster.Node.Http;

/// <summary>A node's HTTP server: the probes, and on a core node the API. Every error is <c>{"error": "…"}</c>.</summary>
internal static class HttpServer
{
    private const int JsonBodyBytes = 64 << 10;
    private const string NotReady = "This node is not ready: it is starting, stopping or looking for its cluster. Try again shortly.";

    /// <param name="address">Where to listen.</param>
    /// <param name="ready">Whether the node can take work now.</param>
    /// <param name="api">Gives null while it cannot. A node that is only a worker has no API.</param>
    public static async Task<WebApplication> StartAsync(NodeAddress address, Func<bool> ready, Func<IClusterApi?>? api)
    {
        // The empty builder reads no settings from files or the environment, which could move the server off loopback.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(IPAddress.Parse(address.Host), address.Port);
            kestrel.Limits.MaxRequestBodySize = JsonBodyBytes;
        });
        builder.Services.AddRoutingCore().AddOpenApi().AddSingleton<IHostLifetime, NoLifetime>().AddSingleton<IMemoryPoolFactory<byte>, LargeBlocks>()
            .Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true)
            .ConfigureHttpJsonOptions(json =>
            {
                json.SerializerOptions.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower;
                json.SerializerOptions.RespectNullableAnnotations = json.SerializerOptions.RespectRequiredConstructorParameters = true;
                json.SerializerOptions.Converters.Add(new FormatNames());
                json.SerializerOptions.TypeInfoResolverChain.Insert(0, ApiJson.Default);
            });

        WebApplication server = builder.Build();
        server.Use(ReportErrorsAsync);
        server.MapGet("/health", () => new HealthInfo("ok"));
        server.MapGet("/ready", () => ready() ? new HealthInfo("ready") : throw new RefusedException(RefusalKind.Unavailable, NotReady));
        if (api is not null)
        {
            ApiRoutes.Map(server.MapGroup("/api/v1"), () => api() ?? throw new RefusedException(RefusalKind.Unavailable, NotReady));
            server.MapOpenApi("/api/{documentName}/openapi.json");
        }

        try
        {
            await server.StartAsync();
            return server;
        }
        catch (Exception e) when (e is IOException or System.Net.Sockets.SocketException)
        {
            await server.DisposeAsync();
            throw new MtcException($"Cannot serve HTTP on {address}: {e.GetBaseException().Message}. Stop what uses that port, or choose another with --http.", e);
        }
    }

    public static HttpStatusCode StatusOf(RefusalKind kind) => kind switch
    {
        RefusalKind.NotFound => HttpStatusCode.NotFound,
        RefusalKind.Conflict => HttpStatusCode.Conflict,
        RefusalKind.TooLarge => HttpStatusCode.RequestEntityTooLarge,
        RefusalKind.Unavailable => HttpStatusCode.ServiceUnavailable,
        _ => HttpStatusCode.BadRequest,
    };

    private static async Task ReportErrorsAsync(HttpContext http, RequestDelegate next)
    {
        string? error = null;
        try
        {
            await next(http);
            if (http.Response is { HasStarted: false, StatusCode: >= 400 })
            {
                error = $"This node cannot answer {http.Request.Method} {http.Request.Path}: {(HttpStatusCode)http.Response.StatusCode}. A core node describes its routes at /api/v1/openapi.json.";
            }
        }
        catch (Exception e) when (!http.Response.HasStarted && !http.RequestAborted.IsCancellationRequested)
        {
            (HttpStatusCode status, error) = e switch
            {
                MtcException => (HttpStatusCode.BadRequest, e.Message),
                BadHttpRequestException bad => ((HttpStatusCode)bad.StatusCode, $"{e.Message} {e.InnerException?.Message}".Trim()),
                _ when e is RefusedException || RefusedException.IsTransient(e) => (StatusOf(RefusedException.ToReply(e).Kind), RefusedException.ToReply(e).Message),
                _ => (HttpStatusCode.InternalServerError, $"The node failed: {e.Message}"),
            };
            http.Response.StatusCode = (int)status;
            if (status == HttpStatusCode.InternalServerError)
            {
                NodeLogger.Write("error", $"{http.Request.Method} {http.Request.Path}: {e.GetType().Name}: {e.Message}");
            }
        }

        if (error is not null)
        {
            await http.Response.WriteAsJsonAsync(new ErrorInfo(error));
        }
    }

    /// <summary>The node handles signals itself, because it must hand its work back before anything stops.</summary>
    private sealed class NoLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
