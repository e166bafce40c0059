using System.Diagnostics;
using System.Net;
using Cluster.Engine;
using Cluster.Engine.Work;
using Cluster.Messages;
using Cluster.Node.Api;
using Cluster.Node.Client;
using Cluster.Node.Http;
using Cluster.Node.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Cluster.Node.Tests.Http;

public sealed class HttpLimitsTests
{
    [Fact]
    public async Task ARequestBeyondThoseInProgressIsRefusedUntilTheyEnd()
    {
        using var limits = new HttpLimits();
        var release = new TaskCompletionSource();
        Task Call() => limits.AdmitAsync(new DefaultHttpContext(), _ => release.Task);
        Task[] held = [.. Enumerable.Range(0, HttpLimits.RequestsAtOnce).Select(_ => Call())];

        Assert.Equal(RefusalKind.Busy, (await Assert.ThrowsAsync<RefusedException>(Call)).Kind);
        release.SetResult();
        await Task.WhenAll(held);
        await Call();
    }

    [Fact]
    public async Task AFloodIsRefusedAndThenServedAgain()
    {
        using var limits = new HttpLimits();
        Task Call() => limits.AdmitAsync(new DefaultHttpContext(), _ => Task.CompletedTask);

        Assert.True(
            Enumerable
                .Range(0, 100 * HttpLimits.RequestsPerSecond)
                .TakeWhile(_ => Call().IsCompletedSuccessfully)
                .Count()
                is >= HttpLimits.RequestsPerSecond
                    and < 100 * HttpLimits.RequestsPerSecond
        );
        await Task.Delay(1100);
        await Call();
    }

    [Fact]
    public async Task TheClientWaitsAsLongAsABusyNodeSays()
    {
        var clock = Stopwatch.StartNew();
        var calls = new List<TimeSpan>();
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        builder.Services.AddRoutingCore();
        await using WebApplication server = builder.Build();
        server.Run(http =>
        {
            calls.Add(clock.Elapsed);
            (http.Response.StatusCode, http.Response.Headers.RetryAfter) = calls.Count switch
            {
                1 => (429, "1"),
                2 => (200, ""),
                _ => (429, "3600"),
            };
            return http.Response.WriteAsync("""{"stored": true}""");
        });
        await server.StartAsync();
        using var connection = new ApiConnection(new ClusterTarget(new Uri(server.Urls.First())), new WorkContext());
        Task<PartStatus> Call() => connection.JsonAsync(HttpMethod.Get, "any", ApiJson.Default.PartStatus);

        Assert.True((await Call()).Stored);
        Assert.True(calls[1] - calls[0] >= TimeSpan.FromSeconds(1));
        Assert.Contains("stays busy", (await Assert.ThrowsAsync<MtcException>(Call)).Message, StringComparison.Ordinal);
    }
}
