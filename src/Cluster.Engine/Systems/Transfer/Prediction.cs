namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// What a logistic regression says of a yes-or-no question: the natural log probability of each answer.
/// </summary>
internal readonly record struct Prediction(float LogProbOfYes, float LogProbOfNo)
{
    /// <summary>The log odds are clamped to this size, so that the exponential cannot overflow.</summary>
    private const float MostLogOdds = 20;

    /// <summary>The prediction from some binary features, each given as the index of its weight.</summary>
    public static Prediction Of(ReadOnlySpan<float> weights, ReadOnlySpan<int> features)
    {
        float sum = 0;
        foreach (int feature in features)
        {
            sum += weights[feature];
        }

        float logOdds = Math.Clamp(sum, -MostLogOdds, MostLogOdds);
        float logSigmoid = -MathF.Log(1 + MathF.Exp(-logOdds));
        return new Prediction(logSigmoid, logSigmoid - logOdds);
    }

    /// <summary>
    /// The log probability of an answer, less that of the likelier answer. The likelier one scores 0, so that a large
    /// rule gains nothing merely by leaving fewer pairs to be ordered.
    /// </summary>
    public float ScoreOf(bool answer) => Math.Min(0, answer ? LogProbOfYes - LogProbOfNo : LogProbOfNo - LogProbOfYes);
}
