using System.Net;
using System.Net.Mime;
using Cluster.Node.Api;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Cluster.Node.Http;

/// <summary>
/// The probes that Kubernetes and load balancers call, served by ASP.NET Core's health checks. They need no key, and do
/// not count towards the limits.
/// </summary>
internal static class ProbeRoutes
{
    public static void AddServices(IServiceCollection services, IServedNode node) =>
        services.AddHealthChecks().AddCheck(ReadinessCheck.Name, new ReadinessCheck(node));

    public static void Map(WebApplication server)
    {
        // Liveness runs no check. A node that has lost its cluster or its database recovers by itself, so a restart
        // would not help it.
        MapProbe(server, "/health", runs: _ => false, healthyStatus: "ok");
        MapProbe(server, "/ready", runs: check => check.Name == ReadinessCheck.Name, healthyStatus: "ready");
    }

    private static void MapProbe(
        WebApplication server,
        string path,
        Func<HealthCheckRegistration, bool> runs,
        string healthyStatus
    )
    {
        var options = new HealthCheckOptions
        {
            Predicate = runs,
            ResponseWriter = (http, report) => WriteAsync(http.Response, report, healthyStatus),
        };
        IEndpointConventionBuilder probe = server.MapHealthChecks(path, options).AllowAnonymous();

        // The OpenAPI document lists an endpoint only if it names its HTTP method and the C# method that answers.
        probe.WithMetadata(
            new HttpMethodMetadata([HttpMethods.Get]),
            options.ResponseWriter.Method,
            new ProducesResponseTypeMetadata(
                StatusCodes.Status200OK,
                typeof(HealthInfo),
                [MediaTypeNames.Application.Json]
            )
        );
    }

    private static Task WriteAsync(HttpResponse response, HealthReport report, string healthyStatus)
    {
        if (report.Status == HealthStatus.Healthy)
        {
            return response.WriteAsJsonAsync(new HealthInfo(healthyStatus));
        }

        string reasons = string.Join(' ', report.Entries.Values.Select(entry => entry.Description));
        return ErrorResponses.WriteAsync(response, HttpStatusCode.ServiceUnavailable, reasons);
    }
}
