using System.Text.Json;

namespace Cluster.EndToEnd.Tests.Support;

/// <summary>A finished process's exit status, standard output and standard error.</summary>
internal sealed record Outcome(int Status, string Output, string Error)
{
    /// <summary>The lines of the output that a line feed ends.</summary>
    public string[] Lines => Output.Split('\n')[..^1];

    /// <summary>The whole output as one JSON value.</summary>
    public JsonElement Json() => JsonElement.Parse(Output);

    /// <summary>The output as one JSON value on each line.</summary>
    public JsonElement[] JsonLines() => [.. Lines.Select(line => JsonElement.Parse(line))];

    /// <summary>Fails the test unless the exit status is 0.</summary>
    public Outcome Succeeded()
    {
        Assert.True(Status == 0, $"Exit status {Status}: {Error}");
        return this;
    }
}
