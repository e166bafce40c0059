using System.Diagnostics.Metrics;
using Cluster.Node.Hosting;
using Cluster.Node.Jobs;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Metrics;

namespace Cluster.Node.Http;

/// <summary><c>/metrics</c>, for Prometheus: what <see cref="JobMetrics"/> counted, and the node's state when it is asked.</summary>
internal static class MetricsRoute
{
    private const string Path = "/metrics";

    public static void Add(IServiceCollection services) =>
        services
            .AddMetrics()
            .AddOpenTelemetry()
            .WithMetrics(metrics =>
                metrics
                    .AddMeter(JobMetrics.MeterName)
                    .AddPrometheusExporter(exporter =>
                        (
                            exporter.ScrapeResponseCacheDurationMilliseconds,
                            exporter.ScopeInfoEnabled,
                            exporter.TargetInfoEnabled
                        ) = (0, false, false)
                    )
            );

    public static void Map(WebApplication server, NodeSettings node, NodeState state)
    {
        // Gauges cannot wait, so what needs asking is asked before each scrape.
        var seen = new Seen(false, null);
        server.Use(
            async (http, next) =>
            {
                if (http.Request.Path == Path)
                {
                    Task<(long, int)?> load = state.LoadAsync();
                    seen = new Seen(await state.ObstacleAsync() is null, await load);
                }

                await next(http);
            }
        );
        server.MapPrometheusScrapingEndpoint(Path);

        Meter meter = server.Services.GetRequiredService<IMeterFactory>().Create(JobMetrics.MeterName);
        void Gauge(string name, string description, Func<long?> read) =>
            meter.CreateObservableGauge(
                name,
                () => read() is long value ? [new Measurement<long>(value)] : Array.Empty<Measurement<long>>(),
                description: description
            );

        Gauge("mtc_ready", "1 if this node can take work.", () => seen.Ready ? 1 : 0);
        Gauge("mtc_queued_tasks", "Tasks that wait or run, in the whole cluster.", () => seen.Load?.QueuedTasks);
        Gauge("mtc_running_jobs", "Running jobs in the whole cluster.", () => seen.Load?.RunningJobs);
        Gauge("mtc_members", "Nodes of the cluster that this one reaches, itself included.", () =>
            state.Membership is { } cluster ? cluster.Members.Count(cluster.IsReachable) : 0
        );
        Gauge("mtc_threads", "Decoding threads of this node.", () => node.Worker ? node.Threads : 0);
        Gauge("mtc_resident_memory_bytes", "This process's memory, mapped models included.", () =>
            Environment.WorkingSet
        );
        Gauge("mtc_certificate_expiry_timestamp_seconds", "When this node's certificate ends.", () =>
            node.Certificate is { } tls ? new DateTimeOffset(tls.Own.NotAfter).ToUnixTimeSeconds() : null
        );
    }

    private sealed record Seen(bool Ready, (long QueuedTasks, int RunningJobs)? Load);
}
