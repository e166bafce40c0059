using System.Globalization;
using System.Text.Json;

namespace Cluster.EndToEnd.Tests.Operation;

/// <summary>What a node answered to an <see cref="HttpCaller"/>.</summary>
internal sealed record HttpAnswer(int Status, string Body, TimeSpan? RetryAfter)
{
    public JsonElement Json() => JsonElement.Parse(Body);

    /// <summary>The value of one series from /metrics, whose lines are <c>NAME{LABELS} VALUE</c>.</summary>
    public double Metric(string series)
    {
        // A series with no labels may be written with empty braces.
        string[] lines = Body.Replace("{}", "", StringComparison.Ordinal).Split('\n');
        string found = Assert.Single(lines, line => line.StartsWith($"{series} ", StringComparison.Ordinal));
        return double.Parse(found.Split(' ')[1], CultureInfo.InvariantCulture);
    }
}
