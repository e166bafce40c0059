using System.Text.Json;
using Cluster.Node.Hosting;

namespace Cluster.Node.Tests.Hosting;

public sealed class NodeLogTests
{
    private const string Job = "0123456789abcdef0123456789abcdef";

    [Theory]
    [InlineData($"Job {Job}: the line \"é\\\" failed.", Job)]
    [InlineData($"Failed to persist for persistenceId [job-{Job}].", Job)]
    [InlineData($"The model 'm' is at version {Job}.", null)]
    public void AJsonEntryHasItsJobAsAField(string message, string? job)
    {
        JsonElement entry = JsonElement.Parse(new NodeLog(json: true).Format(DateTime.UnixEpoch, "info", message));
        Assert.Equal(
            ("1970-01-01T00:00:00.000Z", "info", job, message),
            (
                entry.GetProperty("time").GetString(),
                entry.GetProperty("level").GetString(),
                entry.TryGetProperty("job", out JsonElement id) ? id.GetString() : null,
                entry.GetProperty("message").GetString()
            )
        );
    }

    [Theory]
    [InlineData("one\ntwo\u001b[0m", "one two [0m")]
    [InlineData("at postgres://me:p@ss/w@db:5432/jobs now", "at postgres://me:***@db:5432/jobs now")]
    [InlineData("Host=db;Password = two words;Port=1", "Host=db;Password =***;Port=1")]
    [InlineData("Host=db;pwd=\"a;b\";Port=1", "Host=db;pwd=***;Port=1")]
    [InlineData(
        "from akka.tcp://mtc@127.0.0.1:1 to akka.tcp://mtc@127.0.0.1:2",
        "from akka.tcp://mtc@127.0.0.1:1 to akka.tcp://mtc@127.0.0.1:2"
    )]
    public void AnEntryIsOneLineWithoutPasswords(string message, string shown) =>
        Assert.Equal(
            $"1970-01-01T00:00:00.000Z error {shown}",
            new NodeLog().Format(DateTime.UnixEpoch, "error", message)
        );
}
