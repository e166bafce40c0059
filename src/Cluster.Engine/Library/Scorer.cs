using Cluster.Engine.Evaluation;

namespace Cluster.Engine.Library;

/// <summary>
/// Scores translations against references, and tests whether two systems differ by more than chance. BLEU, chrF and TER
/// agree with sacreBLEU on text in Unicode form NFC. Other text is first put into that form, which sacreBLEU does not
/// do, so that an accent matches however it is encoded.
/// </summary>
public static class Scorer
{
    /// <summary>The metrics that <see cref="ScoringOptions.Metrics"/> may name.</summary>
    public static IReadOnlyList<string> MetricNames => Metric.Names;

    /// <summary>Scores a whole text.</summary>
    /// <param name="translations">The translations, as detokenised text.</param>
    /// <param name="options">The references and the metrics.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>A score for each metric, in the order of the options.</returns>
    /// <exception cref="ArgumentException">The options have both grades and other systems to compare.</exception>
    /// <exception cref="MtcException">A file cannot be read, or the texts are empty or differ in length.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static IReadOnlyList<MetricScore> Score(
        TextSource translations,
        ScoringOptions options,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(translations);
        ArgumentNullException.ThrowIfNull(options);
        if (options.Grades is not null && options.CompareWith.Count > 0)
        {
            throw new ArgumentException(
                "Grades are those of one translation, so it cannot be compared.",
                nameof(options)
            );
        }

        MetricResult[] results = LibraryCall.Run(
            work => options.ReadJob(translations, work).Run(work),
            options,
            cancellation
        );
        return [.. results.Select(result => new MetricScore(result))];
    }
}
