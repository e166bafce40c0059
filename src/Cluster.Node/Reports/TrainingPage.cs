using Cluster.Engine.Evaluation;
using Cluster.Engine.Training;
using Cluster.Engine.Work;
using static System.FormattableString;

namespace Cluster.Node.Reports;

/// <summary>The report of <c>mtc train</c>.</summary>
internal static class TrainingPage
{
    public static byte[] Write(TrainingJob job, TrainingReport report, WorkContext work)
    {
        var page = new HtmlReport($"A model from {job.From} to {job.To}");
        page.Table(
            "Pairs",
            ["", "Pairs"],
            [
                ["Used", Invariant($"{report.Used:N0}")],
                ["Held out while tuning", Invariant($"{report.HeldOut:N0}")],
                .. report.Skipped.Select(pairs => new[] { $"Skipped: {pairs.Reason}", Invariant($"{pairs.Count:N0}") }),
            ]
        );
        page.Table(
            "Text",
            ["Language", "Tokens", "Distinct tokens"],
            report.Sizes.Zip([job.From, job.To], (size, language) =>
                new[] { language, Invariant($"{size.Tokens:N0}"), Invariant($"{size.Distinct:N0}") }
            )
        );
        foreach ((string system, IReadOnlyList<double> scores) in report.Curves.Where(curve => curve.Value.Count > 0))
        {
            page.Curve($"Dev BLEU of {system} in each round of tuning", scores);
        }

        if (report.Sample is var (dev, translations, unknown, scoring))
        {
            page.Scores(
                [("The dev set, on which the weights were tuned", translations)],
                Metric.Usual.Select(name => Metric.Create(name, [dev.Target], scoring)),
                job.Seed,
                work
            );
            page.Commonest("Commonest unknown words in the dev set", unknown);
            page.Extremes(dev.Source, translations, [dev.Target], work);
        }

        return page.ToBytes();
    }
}
