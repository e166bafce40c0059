namespace Cluster.Benchmarks.Harness;

/// <summary>The text on which words a second are measured.</summary>
internal sealed record SpeedInput(string Path, int Lines, int Words)
{
    /// <summary>
    /// The distinct lines of Hansards' <c>bulk.fr</c>, so that no decoder gains from having seen a line before.
    /// </summary>
    public static SpeedInput Write(Bench bench)
    {
        string[] lines = [.. Corpus.Hansards.Lines(bench, "bulk", "fr").Distinct()];
        int words = lines.Sum(line => Outputs.Words(line).Length);
        return new SpeedInput(bench.WriteScratchFile("distinct.fr", lines), lines.Length, words);
    }

    public double WordsPerSecond(IEnumerable<ProcessRun> runs) => Words / ProcessRun.MedianSeconds(runs);
}
