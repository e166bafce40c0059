using Cluster.Engine.Evaluation;

namespace Cluster.Engine.Library;

/// <summary>Another system's score, and whether it differs from the scored text's by more than chance.</summary>
public sealed class ScoreComparison
{
    internal ScoreComparison(ComparedScore compared)
    {
        Score = compared.Score;
        PValue = compared.PValue;
    }

    /// <summary>The other system's score.</summary>
    public double Score { get; }

    /// <summary>The two-sided p-value of the difference, by paired approximate randomisation.</summary>
    public double PValue { get; }
}
