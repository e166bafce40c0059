using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Cluster.Node.Http;

/// <summary>
/// The health check behind <c>/ready</c>: healthy if the node can take work, and otherwise says why not.
/// </summary>
internal sealed class ReadinessCheck(IServedNode node) : IHealthCheck
{
    public const string Name = "ready";

    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    )
    {
        string? reason = await node.WhyNotReadyAsync();
        return reason is null ? HealthCheckResult.Healthy() : HealthCheckResult.Unhealthy(reason);
    }
}
