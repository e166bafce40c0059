using System.Net.Sockets;
using Cluster.Engine;
using Cluster.Node.Api;
using Cluster.Node.Networking;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Cluster.Node.Http;

/// <summary>
/// Builds and starts a node's HTTP server. Every node serves the probes and the metrics, and a core node also serves
/// its own API, LibreTranslate's and the web page. A request passes <see cref="ErrorResponses"/>, then
/// <see cref="HttpAccess"/> and <see cref="HttpLimits"/> unless its route is open to all, and then reaches its route.
/// </summary>
internal static class HttpServer
{
    public static async Task<WebApplication> StartAsync(HttpSettings settings, IServedNode node, ILogger log)
    {
        NodeAddress address = await settings.Address.ResolveAsync("--http");

        // The empty builder reads no settings from files or the environment, which could move the server off loopback.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore();
        builder.WebHost.ConfigureKestrel(kestrel => Listen(kestrel, address, settings, node));
        AddServices(builder.Services, node);

        WebApplication server = builder.Build();
        var access = new HttpAccess(settings);
        AddMiddleware(server, access, log);
        MapRoutes(server, settings, access, node);
        try
        {
            await server.StartAsync();
            return server;
        }
        catch (Exception e) when (e is IOException or SocketException)
        {
            await server.DisposeAsync();
            throw new MtcException(
                $"Cannot serve HTTP on {address}: {e.GetBaseException().Message}. "
                    + "Stop what uses that port, or choose another with --http.",
                e
            );
        }
    }

    private static void Listen(
        KestrelServerOptions kestrel,
        NodeAddress address,
        HttpSettings settings,
        IServedNode node
    )
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxRequestBodySize = HttpLimits.DefaultBodyBytes;
        kestrel.Limits.MaxConcurrentConnections = HttpLimits.Connections;
        kestrel.Listen(address.Ip!, address.Port, listener =>
        {
            listener.Protocols = HttpProtocols.Http1;
            if (settings.Https)
            {
                listener.UseHttps(new HttpsConnectionAdapterOptions { ServerCertificate = node.Certificate!.Own });
            }
        });
    }

    private static void AddServices(IServiceCollection services, IServedNode node)
    {
        services.AddRoutingCore();
        services.AddOpenApi();
        services.AddSingleton<HttpLimits>();
        services.AddSingleton<IHostLifetime, LifetimeWithoutSignals>();
        services.AddSingleton<IMemoryPoolFactory<byte>, LargeBufferPool>();
        services.ConfigureHttpJsonOptions(json => ApiJson.ApplyTo(json.SerializerOptions));

        // A parameter that cannot be read would otherwise get a bare 400, with no word of what is wrong.
        services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        ProbeRoutes.AddServices(services, node);
        MetricsRoute.AddServices(services);
    }

    private static void AddMiddleware(WebApplication server, HttpAccess access, ILogger log)
    {
        server.Use(new ErrorResponses(log).InvokeAsync);
        server.UseWhen(IsGuarded, guarded =>
        {
            // The key comes first, so that strangers cannot use up the limits that are meant for those who have it.
            guarded.Use(access.CheckAsync);
            guarded.Use(server.Services.GetRequiredService<HttpLimits>().AdmitAsync);
        });
    }

    private static bool IsGuarded(HttpContext http) =>
        http.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is null;

    private static void MapRoutes(WebApplication server, HttpSettings settings, HttpAccess access, IServedNode node)
    {
        ProbeRoutes.Map(server);
        new MetricsRoute(node).Map(server);
        if (node.IsCore)
        {
            new ApiRoutes(node).Map(server.MapGroup("/api/v1"));
            new LibreRoutes(settings, access, node).Map(server);
            PageRoutes.Map(server);
            server.MapOpenApi("/api/{documentName}/openapi.json");
        }
    }

    /// <summary>The node handles signals itself, because it must hand its work back before anything stops.</summary>
    private sealed class LifetimeWithoutSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
