using System.Text.Json;
using Cluster.Benchmarks.Harness;

namespace Cluster.Benchmarks.Systems;

/// <summary>A line of <c>mtc translate --format jsonl</c>.</summary>
internal sealed record TranslatedLine(string Json, string Text, bool InCoverage, double Nodes)
{
    public static TranslatedLine[] Translate(Bench bench, string model, string[] sources, params string[] options)
    {
        string input = bench.WriteScratchFile("systems.input", sources);
        string output = bench.ScratchFile("systems.output");
        bench.RunMtc(["translate", "--model", model, "--format", "jsonl", .. options], input, output);
        return Array.ConvertAll(Outputs.ReadLines(output, sources.Length), Parse);
    }

    private static TranslatedLine Parse(string json)
    {
        var line = JsonElement.Parse(json);
        return new TranslatedLine(
            json,
            line.GetProperty("translation").GetString()!,
            line.GetProperty("in_coverage").GetBoolean(),
            line.GetProperty("nodes").GetDouble()
        );
    }
}
