using System.Threading.RateLimiting;
using Cluster.Messages;
using Cluster.Node.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Cluster.Node.Http;

/// <summary>How much one node takes on over HTTP. Nothing queues here: what does not fit is refused before its body is read.</summary>
internal sealed class HttpLimits : IDisposable
{
    public const int JsonBytes = 64 << 10;
    public const int Connections = 2000;
    public const int RequestsAtOnce = 500;
    public const int RequestsPerSecond = 2000;
    public const int BodyBytesAtOnce = 256 << 20;

    // A part goes to disk and not to memory. Counted as this much, eight fit, and leave room for batches.
    private const int PartWeight = 30 << 20;

    private readonly ConcurrencyLimiter _requests = new(new ConcurrencyLimiterOptions { PermitLimit = RequestsAtOnce });
    private readonly ConcurrencyLimiter _bodyBytes = new(
        new ConcurrencyLimiterOptions { PermitLimit = BodyBytesAtOnce }
    );
    private readonly FixedWindowRateLimiter _rate = new(
        new FixedWindowRateLimiterOptions
        {
            PermitLimit = RequestsPerSecond,
            Window = TimeSpan.FromSeconds(1),
            AutoReplenishment = false,
        }
    );

    public async Task AdmitAsync(HttpContext http, RequestDelegate next)
    {
        // Replenished by requests, because the limiter's own timer would wake an idle node.
        _rate.TryReplenish();
        using RateLimitLease turn = Take(_rate, 1, $"This node takes {RequestsPerSecond} requests a second.");
        using RateLimitLease place = Take(_requests, 1, $"This node serves {RequestsAtOnce} requests at once.");
        await next(http);
    }

    /// <summary>Makes room for a body of up to <paramref name="limit"/> bytes, until the response is complete.</summary>
    public void AdmitBody(HttpRequest request, long limit)
    {
        if (request.ContentLength > limit)
        {
            throw new RefusedException(
                RefusalKind.TooLarge,
                $"The request has {request.ContentLength} bytes, and this route takes {limit} at most. Send less at a time."
            );
        }

        request.HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = limit;
        long weight = Math.Min(request.ContentLength ?? limit, limit > BodyBytesAtOnce ? PartWeight : limit);
        request.HttpContext.Response.RegisterForDispose(
            Take(_bodyBytes, (int)weight, $"This node receives {BodyBytesAtOnce >> 20} MiB of requests at once.")
        );
    }

    public void Dispose()
    {
        _requests.Dispose();
        _bodyBytes.Dispose();
        _rate.Dispose();
    }

    private static RateLimitLease Take(RateLimiter limiter, int permits, string limit) =>
        limiter.AttemptAcquire(permits) is { IsAcquired: true } lease
            ? lease
            : throw new RefusedException(RefusalKind.Busy, $"{limit} Try again shortly, or add a core node.");
}
