namespace Cluster.Engine.Training.Tuning;

/// <summary>A metric's score of statistics that were summed over the dev set. Higher is better.</summary>
internal delegate double Objective(ReadOnlySpan<double> statistics);

/// <summary>
/// What an optimiser solves: to find the weights under which the top candidates of all sentences score best together.
/// It is read-only, so the optimiser's runs share it.
/// </summary>
/// <param name="lists">The pooled candidates of each sentence.</param>
/// <param name="objective">What to maximise.</param>
internal sealed class TuningProblem(CandidateList[] lists, Objective objective)
{
    public CandidateList[] Lists => lists;

    public Objective Objective => objective;

    public int StatisticCount { get; } = lists[0].StatisticCount;

    /// <summary>The most candidates of any sentence, which is how long a buffer of scores must be.</summary>
    public int LongestList { get; } = lists.Max(list => list.Count);

    /// <summary>
    /// The features that tell some sentence's candidates apart. The dev set says nothing about the weights of the
    /// others, so those are left as they are.
    /// </summary>
    public int[] VaryingFeatures { get; } = FindVaryingFeatures(lists);

    /// <summary>The score of the candidates that these weights choose.</summary>
    public double Evaluate(ReadOnlySpan<float> weights)
    {
        float[] scoreBuffer = new float[LongestList];
        Span<double> statistics = stackalloc double[StatisticCount];
        foreach (CandidateList list in lists)
        {
            int chosen = CandidateList.ArgMax(list.Scores(weights, scoreBuffer));
            list.AddStatistics(chosen, statistics);
        }

        return objective(statistics);
    }

    /// <summary>A copy of a vector, with zeros for the features that do not vary.</summary>
    public float[] KeepVarying(float[] weights)
    {
        float[] kept = new float[weights.Length];
        foreach (int feature in VaryingFeatures)
        {
            kept[feature] = weights[feature];
        }

        return kept;
    }

    /// <summary>
    /// Scales the weights of the varying features to the L1 norm that they have in <paramref name="start"/>, and takes
    /// the other weights from it. Scaling does not change which candidates win, but the decoder's pruning margins and
    /// the fixed weights assume the original scale.
    /// </summary>
    public float[] Rescale(float[] weights, float[] start)
    {
        float[] rescaled = [.. start];
        double norm = VaryingNorm(weights);
        if (norm == 0 || !double.IsFinite(norm))
        {
            return rescaled;
        }

        double startNorm = VaryingNorm(start);
        double wantedNorm = startNorm > 0 ? startNorm : 1;
        foreach (int feature in VaryingFeatures)
        {
            rescaled[feature] = (float)(weights[feature] * wantedNorm / norm);
        }

        return rescaled;
    }

    private static int[] FindVaryingFeatures(CandidateList[] lists)
    {
        return [.. Enumerable.Range(0, lists[0].FeatureCount).Where(VariesInAnyList)];

        bool VariesInAnyList(int feature) => lists.Any(list => list.Varies(feature));
    }

    private double VaryingNorm(float[] weights) => VaryingFeatures.Sum(feature => Math.Abs((double)weights[feature]));
}
