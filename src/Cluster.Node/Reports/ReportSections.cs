using Cluster.Engine.Evaluation;
using Cluster.Engine.Work;
using static System.FormattableString;

namespace Cluster.Node.Reports;

/// <summary>The tables about the quality of translations that the reports of scoring and of training share.</summary>
internal static class ReportSections
{
    private const int ListedWords = 20;
    private const int ListedSentences = 10;

    /// <summary>A whole number with commas between its thousands.</summary>
    public static string Count(int number) => Invariant($"{number:N0}");

    /// <summary>Adds every system's score by every metric, with its confidence interval.</summary>
    public static void AddScores(this HtmlReport page, ScoringJob job, WorkContext work)
    {
        List<string[]> rows = [];
        foreach (string name in job.Metrics)
        {
            var metric = Metric.Create(name, job.References, job.Options);
            foreach (NamedText system in job.Others.Prepend(job.Hypothesis))
            {
                var text = new ScoredText(metric, system.Lines, work);
                (double low, double high) = text.Interval(job.Seed, work);
                string score = Invariant($"{text.Score:F2}");
                string interval = Invariant($"{low:F2} to {high:F2}");
                rows.Add([system.Name, metric.Name, score, interval, metric.Signature]);
            }
        }

        page.AddTable("Scores", ["Translation", "Metric", "Score", "95% confidence interval", "Signature"], rows);
    }

    /// <summary>Adds the words that occur most often in <paramref name="words"/>.</summary>
    public static void AddCommonestWords(this HtmlReport page, string heading, IEnumerable<string> words)
    {
        List<string[]> rows = [];
        var commonestFirst = words.CountBy(word => word).OrderByDescending(counted => counted.Value);
        foreach ((string word, int times) in commonestFirst.Take(ListedWords))
        {
            rows.Add([word, Invariant($"{times}")]);
        }

        page.AddTable(heading, ["Word", "Times"], rows);
    }

    /// <summary>
    /// Adds the hypothesis's best and worst sentences by chrF, which unlike BLEU says something of a single sentence.
    /// </summary>
    /// <param name="page">The report.</param>
    /// <param name="job">The translations and their references, of which the first is shown.</param>
    /// <param name="sources">The lines that were translated, or null if they are not known.</param>
    /// <param name="work">The threads to use.</param>
    public static void AddBestAndWorstSentences(
        this HtmlReport page,
        ScoringJob job,
        IReadOnlyList<string>? sources,
        WorkContext work
    )
    {
        IReadOnlyList<string> translations = job.Hypothesis.Lines;
        IReadOnlyList<string> reference = job.References[0];
        var chrf = new ScoredText(Metric.Create("chrf", job.References, new MetricOptions()), translations, work);
        int[] bestFirst =
        [
            .. Enumerable
                .Range(0, translations.Count)
                .Where(line => reference[line].Length > 0)
                .OrderByDescending(chrf.ScoreOf)
                .ThenByDescending(line => reference[line].Length),
        ];

        string[] columns = sources is null
            ? ["Line", "chrF", "Translation", "Reference"]
            : ["Line", "chrF", "Source", "Translation", "Reference"];
        page.AddTable("Best sentences", columns, bestFirst.Take(ListedSentences).Select(RowOf));
        page.AddTable("Worst sentences", columns, Enumerable.Reverse(bestFirst).Take(ListedSentences).Select(RowOf));

        List<string> RowOf(int line)
        {
            List<string> cells = [Invariant($"{line + 1}"), Invariant($"{chrf.ScoreOf(line):F1}")];
            if (sources is not null)
            {
                cells.Add(sources[line]);
            }

            cells.Add(translations[line]);
            cells.Add(reference[line]);
            return cells;
        }
    }
}
