using System.Diagnostics.Metrics;
using Cluster.Node.Api;
using Cluster.Node.Jobs;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;

namespace Cluster.Node.Http;

/// <summary>
/// Serves <c>/metrics</c> for Prometheus: the counters of <see cref="JobMetrics"/>, and gauges of the node's state at
/// the moment of the request.
/// </summary>
internal sealed class MetricsRoute(IServedNode node)
{
    private const string Path = "/metrics";

    // A gauge cannot await, so what takes a call to the database or the catalog is fetched before each scrape.
    private volatile bool _isReady;
    private volatile ClusterLoad? _load;

    public static void AddServices(IServiceCollection services)
    {
        services.AddMetrics();
        services
            .AddOpenTelemetry()
            .WithMetrics(metrics => metrics.AddMeter(JobMetrics.MeterName).AddPrometheusExporter(ConfigureExporter));
    }

    public void Map(WebApplication server)
    {
        server.Use(FetchBeforeScrapeAsync);
        server.MapPrometheusScrapingEndpoint(Path);
        AddGauges(server.Services.GetRequiredService<IMeterFactory>().Create(JobMetrics.MeterName));
    }

    private static void ConfigureExporter(PrometheusAspNetCoreOptions exporter)
    {
        exporter.ScrapeResponseCacheDurationMilliseconds = 0;
        exporter.ScopeInfoEnabled = false;
        exporter.TargetInfoEnabled = false;
    }

    /// <summary>Adds a gauge that is left out of a scrape while <paramref name="read"/> gives null.</summary>
    private static void AddGauge(Meter meter, string name, string description, Func<long?> read)
    {
        IEnumerable<Measurement<long>> Measure()
        {
            if (read() is long value)
            {
                yield return new Measurement<long>(value);
            }
        }

        meter.CreateObservableGauge(name, Measure, description: description);
    }

    private async Task FetchBeforeScrapeAsync(HttpContext http, RequestDelegate next)
    {
        if (http.Request.Path == Path)
        {
            // Either may take two seconds to give up, so they run side by side.
            Task<ClusterLoad?> load = node.GetLoadAsync();
            Task<string?> whyNotReady = node.WhyNotReadyAsync();
            _load = await load;
            _isReady = await whyNotReady is null;
        }

        await next(http);
    }

    private void AddGauges(Meter meter)
    {
        AddGauge(meter, "mtc_ready", "1 if this node can take work.", () => _isReady ? 1 : 0);
        AddGauge(meter, "mtc_queued_tasks", "Tasks that wait or run, in the whole cluster.", () => _load?.QueuedTasks);
        AddGauge(meter, "mtc_running_jobs", "Running jobs in the whole cluster.", () => _load?.RunningJobs);
        AddGauge(meter, "mtc_members", "Nodes of the cluster that this one reaches, itself included.", () =>
            node.ReachableMembers
        );
        AddGauge(meter, "mtc_threads", "Decoding threads of this node.", () => node.DecodingThreads);
        AddGauge(meter, "mtc_resident_memory_bytes", "This process's memory, mapped models included.", () =>
            Environment.WorkingSet
        );
        AddGauge(
            meter,
            "mtc_certificate_expiry_timestamp_seconds",
            "When this node's certificate ends.",
            CertificateExpiry
        );
    }

    private long? CertificateExpiry() =>
        node.Certificate is { } certificate ? new DateTimeOffset(certificate.Own.NotAfter).ToUnixTimeSeconds() : null;
}
