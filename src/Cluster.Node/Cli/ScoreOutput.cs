using System.Text;
using System.Text.Json;
using Cluster.Engine.Evaluation;

namespace Cluster.Node.Cli;

/// <summary>The two forms in which <c>mtc score</c> prints its results.</summary>
internal static class ScoreOutput
{
    private const int JsonDecimals = 4;

    /// <summary>A line for the hypothesis, and an indented one for each system that it was compared with.</summary>
    public static IEnumerable<string> AsLines(MetricResult result)
    {
        string line = $"{result.Metric, -4} {result.Score, 6:F2}  {result.Signature}";
        if (result.BelowOne is double share)
        {
            line += $"  below 1: {100 * share:F1}%";
        }

        yield return line;
        foreach (ComparedScore other in result.Compared)
        {
            yield return $"     {other.Score, 6:F2}  p = {other.PValue:F4}  {other.Name}";
        }
    }

    /// <summary>One object, with a key for each metric.</summary>
    public static string AsJson(IEnumerable<MetricResult> results)
    {
        var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            foreach (MetricResult result in results)
            {
                WriteMetric(json, result);
            }

            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.ToArray());
    }

    private static void WriteMetric(Utf8JsonWriter json, MetricResult result)
    {
        json.WriteStartObject(result.Metric);
        WriteRounded(json, "score", result.Score);
        json.WriteString("signature", result.Signature);
        if (result.BelowOne is double share)
        {
            WriteRounded(json, "below_one", share);
        }

        if (result.Compared.Count > 0)
        {
            WriteComparisons(json, result.Compared);
        }

        json.WriteEndObject();
    }

    private static void WriteComparisons(Utf8JsonWriter json, IReadOnlyList<ComparedScore> others)
    {
        json.WriteStartArray("compared");
        foreach (ComparedScore other in others)
        {
            json.WriteStartObject();
            json.WriteString("file", other.Name);
            WriteRounded(json, "score", other.Score);
            WriteRounded(json, "p_value", other.PValue);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteRounded(Utf8JsonWriter json, string name, double value) =>
        json.WriteNumber(name, Math.Round(value, JsonDecimals));
}
