using System.Text.Json;
using Cluster.Node.Hosting;
using Microsoft.Extensions.Logging;

namespace Cluster.Node.Tests.Hosting;

public sealed class NodeLogTests
{
    private const string Job = "0123456789abcdef0123456789abcdef";
    private const string Epoch = "1970-01-01T00:00:00.000Z";

    [Theory]
    [InlineData($"Job {Job}: the line \"é\\\" failed.", Job)]
    [InlineData($"Failed to persist for persistenceId [job-{Job}].", Job)]
    [InlineData($"The model 'm' is at version {Job}.", null)]
    public void AJsonEntryHasItsJobAsAField(string message, string? job)
    {
        var entry = JsonElement.Parse(Format(LogFormat.Json, LogLevel.Information, message));

        Assert.Equal(Epoch, Field(entry, "time"));
        Assert.Equal("info", Field(entry, "level"));
        Assert.Equal(job, Field(entry, "job"));
        Assert.Equal(message, Field(entry, "message"));
        Assert.Null(Field(entry, "exception"));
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
        Assert.Equal($"{Epoch} error {shown}", Format(LogFormat.Text, LogLevel.Error, message));

    [Fact]
    public void AnExceptionKeepsItsStackTraceButCannotForgeALineOrShowAPassword()
    {
        Exception failure = Record.Exception(ThrowWithUsersText);

        string line = Format(LogFormat.Text, LogLevel.Error, "It failed.", failure);
        var entry = JsonElement.Parse(Format(LogFormat.Json, LogLevel.Error, "It failed.", failure));

        string? trace = Field(entry, "exception");
        Assert.Contains($"at {typeof(NodeLogTests).FullName}.{nameof(ThrowWithUsersText)}()", trace);
        Assert.Equal("It failed.", Field(entry, "message"));
        Assert.Equal($"{Epoch} error It failed. {trace}", line);
        Assert.DoesNotContain('\n', line);
        Assert.DoesNotContain("secret", line);
    }

    private static void ThrowWithUsersText() =>
        throw new InvalidOperationException($"Password=secret\n{Epoch} info Ready.");

    private static string Format(LogFormat format, LogLevel level, string message, Exception? exception = null)
    {
        using var log = new NodeLog(format, TextWriter.Null);
        return log.Format(DateTime.UnixEpoch, level, message, exception);
    }

    private static string? Field(JsonElement entry, string name) =>
        entry.TryGetProperty(name, out JsonElement value) ? value.GetString() : null;
}
