using Cluster.Engine.Evaluation;

namespace Cluster.Engine.Library;

/// <summary>The score of a whole text by one metric.</summary>
public sealed class MetricScore
{
    internal MetricScore(MetricResult result)
    {
        Metric = result.Metric;
        Score = result.Score;
        Signature = result.Signature;
        Comparisons = [.. result.Compared.Select(other => new ScoreComparison(other))];
    }

    /// <summary>The metric's name, such as <c>bleu</c>.</summary>
    public string Metric { get; }

    /// <summary>The score. Higher is better, except for <c>ter</c>, <c>dwo</c> and <c>keystrokes</c>.</summary>
    public double Score { get; }

    /// <summary>The settings behind the score. Scores are comparable only when their signatures are equal.</summary>
    public string Signature { get; }

    /// <summary>One for each of <see cref="ScoringOptions.CompareWith"/>, in order.</summary>
    public IReadOnlyList<ScoreComparison> Comparisons { get; }
}
