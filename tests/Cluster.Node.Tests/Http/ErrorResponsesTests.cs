using System.Text;
using Cluster.Engine;
using Cluster.Node.Hosting;
using Cluster.Node.Http;
using Microsoft.AspNetCore.Http;

namespace Cluster.Node.Tests.Http;

public sealed class ErrorResponsesTests
{
    [Fact]
    public async Task ABugIsLoggedWithItsStackTraceWhichTheCallerDoesNotSee()
    {
        Outcome outcome = await CallAsync(RouteWithBug);

        Assert.Equal(500, outcome.Status);
        Assert.Equal("""{"error":"The node failed: A bug."}""", outcome.Body);
        Assert.Contains(" error GET /route: InvalidOperationException: A bug. ", outcome.Log);
        Assert.Contains($"at {typeof(ErrorResponsesTests).FullName}.{nameof(RouteWithBug)}(", outcome.Log);
    }

    [Fact]
    public async Task ACallersMistakeIsNotLogged()
    {
        Outcome outcome = await CallAsync(_ => throw new MtcException("Wrong."));

        Assert.Equal(new Outcome(400, """{"error":"Wrong."}""", Log: ""), outcome);
    }

    private static Task RouteWithBug(HttpContext http) => throw new InvalidOperationException("A bug.");

    private static async Task<Outcome> CallAsync(RequestDelegate route)
    {
        using var logged = new StringWriter();
        using var log = new NodeLog(LogFormat.Text, logged);
        using var body = new MemoryStream();
        var http = new DefaultHttpContext();
        http.Request.Method = "GET";
        http.Request.Path = "/route";
        http.Response.Body = body;

        await new ErrorResponses(log).InvokeAsync(http, route);

        return new Outcome(http.Response.StatusCode, Encoding.UTF8.GetString(body.ToArray()), logged.ToString());
    }

    private sealed record Outcome(int Status, string Body, string Log);
}
