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

        RefusedException refusal = await Assert.ThrowsAsync<RefusedException>(Call);
        Assert.Equal(RefusalKind.Busy, refusal.Kind);

        release.SetResult();
        await Task.WhenAll(held);
        await Call();
    }

    [Fact]
    public async Task AFloodIsRefusedAndThenServedAgain()
    {
        using var limits = new HttpLimits();
        Task Call() => limits.AdmitAsync(new DefaultHttpContext(), _ => Task.CompletedTask);

        const int Flood = 100 * HttpLimits.RequestsPerSecond;
        int served = 0;
        while (served < Flood && Call().IsCompletedSuccessfully)
        {
            served++;
        }

        Assert.InRange(served, HttpLimits.RequestsPerSecond, Flood - 1);

        // The next second brings new permits.
        await Task.Delay(1100);
        await Call();
    }

    [Fact]
    public async Task TheClientWaitsAsLongAsABusyNodeSays()
    {
        var clock = Stopwatch.StartNew();
        List<TimeSpan> callTimes = [];
        Queue<Answer> answers = new([new Answer(429, "1"), new Answer(200, ""), new Answer(429, "3600")]);
        await using WebApplication server = await StartServerAsync(http =>
        {
            callTimes.Add(clock.Elapsed);
            Answer answer = answers.Dequeue();
            http.Response.StatusCode = answer.Status;
            http.Response.Headers.RetryAfter = answer.RetryAfter;
            return http.Response.WriteAsync("""{"stored": true}""");
        });
        using var connection = new ApiConnection(new ClusterTarget(new Uri(server.Urls.First())), new WorkContext());
        Task<PartStatus> Call() =>
            connection.SendAsync(new ApiRequest(HttpMethod.Get, "any"), ApiJson.Default.PartStatus);

        PartStatus afterOneSecond = await Call();
        Assert.True(afterOneSecond.Stored);
        Assert.True(callTimes[1] - callTimes[0] >= TimeSpan.FromSeconds(1));

        // An hour is longer than the client will wait, so it gives up at once.
        MtcException tooLong = await Assert.ThrowsAsync<MtcException>(Call);
        Assert.Contains("stays busy", tooLong.Message, StringComparison.Ordinal);
    }

    /// <summary>Starts a server on a free port of loopback, which answers every request in one way.</summary>
    private static async Task<WebApplication> StartServerAsync(RequestDelegate answer)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        builder.Services.AddRoutingCore();
        WebApplication server = builder.Build();
        server.Run(answer);
        await server.StartAsync();
        return server;
    }

    private sealed record Answer(int Status, string RetryAfter);
}
