using System.Threading.RateLimiting;
using Cluster.Messages;
using Cluster.Node.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Cluster.Node.Http;

/// <summary>
/// Limits how much one node takes on over HTTP: requests a second, requests at once, and bytes of request bodies at
/// once. Nothing queues here. What does not fit is refused as busy before its body is read.
/// </summary>
internal sealed class HttpLimits : IDisposable
{
    /// <summary>The largest body of a route that does not call <see cref="AdmitBody"/>.</summary>
    public const int DefaultBodyBytes = 64 << 10;

    public const int Connections = 2000;
    public const int RequestsAtOnce = 500;
    public const int RequestsPerSecond = 2000;
    public const int BodyBytesAtOnce = 256 << 20;

    /// <summary>
    /// The most that the upload of a model part counts as, since it goes to disk and not to memory. Eight such uploads
    /// fit, and leave room for batches of input.
    /// </summary>
    private const int MostBytesCountedForPart = 30 << 20;

    private readonly ConcurrencyLimiter _requests = new(new ConcurrencyLimiterOptions { PermitLimit = RequestsAtOnce });
    private readonly ConcurrencyLimiter _bodyBytes = new(
        new ConcurrencyLimiterOptions { PermitLimit = BodyBytesAtOnce }
    );
    private readonly FixedWindowRateLimiter _rate = new(
        new FixedWindowRateLimiterOptions
        {
            PermitLimit = RequestsPerSecond,
            Window = TimeSpan.FromSeconds(1),

            // Requests replenish it, because the limiter's own timer would wake an idle node.
            AutoReplenishment = false,
        }
    );

    /// <summary>The middleware, which counts a request for as long as it is served.</summary>
    public async Task AdmitAsync(HttpContext http, RequestDelegate next)
    {
        _rate.TryReplenish();
        using RateLimitLease ratePermit = Acquire(_rate, 1, $"This node takes {RequestsPerSecond} requests a second.");
        using RateLimitLease requestPermit = Acquire(
            _requests,
            1,
            $"This node serves {RequestsAtOnce} requests at once."
        );
        await next(http);
    }

    /// <summary>
    /// Makes room for a body of up to <paramref name="limit"/> bytes, until the response is complete.
    /// </summary>
    public void AdmitBody(HttpRequest request, long limit)
    {
        if (request.ContentLength > limit)
        {
            throw new RefusedException(
                RefusalKind.TooLarge,
                $"The request has {request.ContentLength} bytes, and this route takes {limit} at most. "
                    + "Send less at a time."
            );
        }

        request.HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = limit;

        long countedBytes = request.ContentLength ?? limit;
        bool isPart = limit > BodyBytesAtOnce;
        if (isPart)
        {
            countedBytes = Math.Min(countedBytes, MostBytesCountedForPart);
        }

        string rule = $"This node receives {BodyBytesAtOnce >> 20} MiB of requests at once.";
        request.HttpContext.Response.RegisterForDispose(Acquire(_bodyBytes, (int)countedBytes, rule));
    }

    public void Dispose()
    {
        _requests.Dispose();
        _bodyBytes.Dispose();
        _rate.Dispose();
    }

    /// <summary>
    /// Takes permits without waiting, or refuses the request and tells it the <paramref name="rule"/>.
    /// </summary>
    private static RateLimitLease Acquire(RateLimiter limiter, int permits, string rule)
    {
        RateLimitLease lease = limiter.AttemptAcquire(permits);
        if (!lease.IsAcquired)
        {
            throw new RefusedException(RefusalKind.Busy, $"{rule} Try again shortly, or add a core node.");
        }

        return lease;
    }
}
