using Cluster.Engine.Evaluation;
using Cluster.Engine.Training;
using Cluster.Engine.Work;

namespace Cluster.Node.Reports;

/// <summary>
/// The page that <c>mtc train --report</c> writes: what became of the pairs, the size of the text, the course of
/// tuning, and how well the dev set was translated.
/// </summary>
internal static class TrainingPage
{
    public static byte[] Write(TrainingRequest request, TrainingReport report, WorkContext work)
    {
        var page = new HtmlReport($"A model from {request.From} to {request.To}");
        AddPairs(page, report);
        AddSizes(page, [request.From, request.To], report.Sizes);
        foreach ((string system, IReadOnlyList<double> scores) in report.Curves)
        {
            if (scores.Count > 0)
            {
                page.AddCurve($"Dev BLEU of {system} in each round of tuning", scores);
            }
        }

        if (report.Sample is { } sample)
        {
            AddDevSet(page, sample, request.Seed, work);
        }

        return page.ToBytes();
    }

    private static void AddPairs(HtmlReport page, TrainingReport report)
    {
        List<string[]> rows =
        [
            ["Used", ReportSections.Count(report.Used)],
            ["Held out while tuning", ReportSections.Count(report.HeldOut)],
        ];
        foreach (SkippedPairs pairs in report.Skipped)
        {
            rows.Add([$"Skipped: {pairs.Reason}", ReportSections.Count(pairs.Count)]);
        }

        page.AddTable("Pairs", ["", "Pairs"], rows);
    }

    private static void AddSizes(HtmlReport page, string[] languages, IEnumerable<TextSize> sizes)
    {
        List<string[]> rows = [];
        foreach ((string language, TextSize size) in languages.Zip(sizes))
        {
            rows.Add([language, ReportSections.Count(size.Tokens), ReportSections.Count(size.Distinct)]);
        }

        page.AddTable("Text", ["Language", "Tokens", "Distinct tokens"], rows);
    }

    private static void AddDevSet(HtmlReport page, DevSample sample, int seed, WorkContext work)
    {
        var translations = new NamedText("The dev set, on which the weights were tuned", sample.Translations);
        var job = new ScoringJob(
            translations,
            Others: [],
            References: [sample.Dev.Target],
            Metric.DefaultNames,
            sample.Scoring,
            seed
        );
        page.AddScores(job, work);
        page.AddCommonestWords("Commonest unknown words in the dev set", sample.Unknown);
        page.AddBestAndWorstSentences(job, sample.Dev.Source, work);
    }
}
