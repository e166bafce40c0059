using Cluster.Engine.Evaluation;
using Cluster.Engine.Work;
using static System.FormattableString;

namespace Cluster.Node.Reports;

/// <summary>The report of <c>mtc score</c>.</summary>
internal static class ScorePage
{
    /// <summary>The first of <paramref name="systems"/> is the hypothesis.</summary>
    public static byte[] Write(
        (string Name, IReadOnlyList<string> Lines)[] systems,
        IReadOnlyList<string>[] references,
        string[] metrics,
        MetricOptions options,
        int seed,
        WorkContext work
    )
    {
        var tokenizer = new ScoreTokenizer(options);
        var page = new HtmlReport($"Scores of {systems[0].Name}");
        page.Table(
            "Text",
            ["File", "Lines", "Tokens", "Distinct tokens"],
            systems
                .Concat(references.Select((lines, index) => (Name: Invariant($"Reference {index + 1}"), Lines: lines)))
                .Select(text =>
                {
                    ulong[] tokens = [.. text.Lines.SelectMany(tokenizer.Tokenize)];
                    return new[]
                    {
                        text.Name,
                        Invariant($"{text.Lines.Count:N0}"),
                        Invariant($"{tokens.Length:N0}"),
                        Invariant($"{tokens.Distinct().Count():N0}"),
                    };
                })
        );
        page.Scores(systems, metrics.Select(name => Metric.Create(name, references, options)), seed, work);
        HashSet<string> known = [.. references.SelectMany(lines => lines).SelectMany(tokenizer.Words)];
        page.Commonest(
            "Commonest words that no reference has",
            systems[0].Lines.SelectMany(tokenizer.Words).Where(word => !known.Contains(word))
        );
        page.Extremes(null, systems[0].Lines, references, work);
        return page.ToBytes();
    }
}
