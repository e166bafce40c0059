using System.Net;
using System.Text.Json;
using Cluster.Engine;
using Cluster.Messages;
using Cluster.Node.Api;
using Cluster.Node.Hosting;
using Cluster.Node.Networking;
using Cluster.Node.Security;
using Cluster.Node.Storage;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using HttpProtocols = Microsoft.AspNetCore.Server.Kestrel.Core.HttpProtocols;

namespace Cluster.Node.Http;

/// <summary>A node's HTTP server: the probes, the metrics, and on a core node the APIs and the page. Every error is <c>{"error": "…"}</c>.</summary>
internal static class HttpServer
{
    public static async Task<WebApplication> StartAsync(HttpSettings settings, NodeSettings node, NodeState state)
    {
        // The empty builder reads no settings from files or the environment, which could move the server off loopback.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        NodeAddress address = await settings.Address.ResolveAsync("--http");
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Listen(address.Number!, address.Port, listener =>
                {
                    listener.Protocols = HttpProtocols.Http1;
                    if (settings.Https)
                    {
                        listener.UseHttps(
                            new HttpsConnectionAdapterOptions { ServerCertificate = node.Certificate!.Own }
                        );
                    }
                });
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxRequestBodySize = HttpLimits.JsonBytes;
                kestrel.Limits.MaxConcurrentConnections = HttpLimits.Connections;
            });
        builder.Services.AddSingleton<HttpLimits>();
        MetricsRoute.Add(builder.Services);
        builder
            .Services.AddRoutingCore()
            .AddOpenApi()
            .AddSingleton<IHostLifetime, NoLifetime>()
            .AddSingleton<IMemoryPoolFactory<byte>, LargeBlocks>()
            .Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true)
            .ConfigureHttpJsonOptions(json =>
            {
                json.SerializerOptions.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower;
                json.SerializerOptions.RespectNullableAnnotations =
                    json.SerializerOptions.RespectRequiredConstructorParameters = true;
                json.SerializerOptions.Converters.Add(new FormatNames());
                json.SerializerOptions.Converters.Add(new BracketingNames());
                json.SerializerOptions.TypeInfoResolverChain.Insert(0, ApiJson.Default);
            });

        WebApplication server = builder.Build();
        var access = new HttpAccess(settings);
        server.Use((http, next) => ReportErrorsAsync(http, next, node.Log));
        server.UseWhen(
            http => http.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is null,
            guarded =>
            {
                // In this order, so that strangers cannot use up what is meant for those with a key.
                guarded.Use(access.CheckAsync);
                guarded.Use(server.Services.GetRequiredService<HttpLimits>().AdmitAsync);
            }
        );
        server.MapGet("/health", () => new HealthInfo("ok")).AllowAnonymous();
        server
            .MapGet("/ready", async () =>
                await state.ObstacleAsync() is { } obstacle
                    ? throw NodeState.NotReady(obstacle)
                    : new HealthInfo("ready")
            )
            .AllowAnonymous();
        MetricsRoute.Map(server, node, state);
        if (node.Core)
        {
            ApiRoutes.Map(server.MapGroup("/api/v1"), () => state.Api, () => state.Interactive);
            new LibreRoutes(settings, access, state).Map(server);
            PageRoutes.Map(server);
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
            throw new MtcException(
                $"Cannot serve HTTP on {address}: {e.GetBaseException().Message}. Stop what uses that port, or choose another with --http.",
                e
            );
        }
    }

    public static HttpStatusCode StatusOf(RefusalKind kind) =>
        kind switch
        {
            RefusalKind.NotFound => HttpStatusCode.NotFound,
            RefusalKind.Conflict => HttpStatusCode.Conflict,
            RefusalKind.TooLarge => HttpStatusCode.RequestEntityTooLarge,
            RefusalKind.Unavailable => HttpStatusCode.ServiceUnavailable,
            RefusalKind.Busy => HttpStatusCode.TooManyRequests,
            _ => HttpStatusCode.BadRequest,
        };

    private static async Task ReportErrorsAsync(HttpContext http, RequestDelegate next, NodeLog log)
    {
        string? error = null;
        http.Response.Headers.XContentTypeOptions = "nosniff";
        try
        {
            await next(http);
            if (http.Response is { HasStarted: false, StatusCode: >= 400 })
            {
                error =
                    $"This node cannot answer {http.Request.Method} {http.Request.Path}: {(HttpStatusCode)http.Response.StatusCode}. A core node describes its routes at /api/v1/openapi.json.";
            }
        }
        catch (Exception e) when (!http.Response.HasStarted && !http.RequestAborted.IsCancellationRequested)
        {
            (HttpStatusCode status, error) = e switch
            {
                MtcException => (HttpStatusCode.BadRequest, e.Message),
                BadHttpRequestException bad => (
                    (HttpStatusCode)bad.StatusCode,
                    $"{e.Message} {e.InnerException?.Message}".Trim()
                ),
                _ when e is RefusedException || RefusedException.IsTransient(e) => (
                    StatusOf(RefusedException.ToReply(e).Kind),
                    RefusedException.ToReply(e).Message
                ),
                _ => (HttpStatusCode.InternalServerError, $"The node failed: {e.Message}"),
            };
            http.Response.StatusCode = (int)status;
            if (status == HttpStatusCode.InternalServerError)
            {
                log.Error($"{http.Request.Method} {http.Request.Path}: {e.GetType().Name}: {e.Message}");
            }
        }

        if (error is not null)
        {
            if (
                http.Response.StatusCode
                is StatusCodes.Status429TooManyRequests
                    or StatusCodes.Status503ServiceUnavailable
            )
            {
                // Behind a load balancer, a new connection may reach a node that can answer.
                http.Response.Headers.Connection = "close";
                http.Response.Headers.RetryAfter = "1";
            }

            await http.Response.WriteAsJsonAsync(new ErrorInfo(Secrets.Hide(error)));
        }
    }

    /// <summary>The node handles signals itself, because it must hand its work back before anything stops.</summary>
    private sealed class NoLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
