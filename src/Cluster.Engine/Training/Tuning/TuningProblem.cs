namespace Cluster.Engine.Training.Tuning;

/// <summary>A metric's score of summed statistics. Higher is better.</summary>
internal delegate double Objective(ReadOnlySpan<double> statistics);

/// <summary>Pooled candidates and what to maximise over them. Read-only, so the optimiser's runs share it.</summary>
internal sealed class TuningProblem(CandidateList[] lists, Objective objective)
{
    public CandidateList[] Lists => lists;

    public Objective Objective => objective;

    public int StatisticCount { get; } = lists[0].StatisticCount;

    public int Longest { get; } = lists.Max(list => list.Count);

    /// <summary>The features that tell some sentence's candidates apart. The dev set says nothing about the weights of the others.</summary>
    public int[] Varying { get; } =
    [
        .. Enumerable
            .Range(0, lists[0].FeatureCount)
            .Where(k => lists.Any(list => list.Feature(k).ContainsAnyExcept(list.Feature(k)[0]))),
    ];

    /// <summary>The score of the candidates that these weights choose.</summary>
    public double Evaluate(ReadOnlySpan<float> weights)
    {
        float[] buffer = new float[Longest];
        Span<double> sum = stackalloc double[StatisticCount];
        foreach (CandidateList list in lists)
        {
            list.AddStatistics(CandidateList.Best(list.Scores(weights, buffer)), 1, sum);
        }

        return objective(sum);
    }

    /// <summary>The part of a vector that varies, with zeros for the rest.</summary>
    public float[] Restrict(float[] weights)
    {
        float[] restricted = new float[weights.Length];
        Array.ForEach(Varying, k => restricted[k] = weights[k]);
        return restricted;
    }

    /// <summary>Scales the varying weights to the size that they have in <paramref name="start"/>, and takes the others from it.</summary>
    public float[] Rescale(float[] weights, float[] start)
    {
        float[] result = [.. start];
        double size = Varying.Sum(k => Math.Abs((double)weights[k]));
        double wanted = Varying.Sum(k => Math.Abs((double)start[k]));
        if (size > 0 && double.IsFinite(size))
        {
            Array.ForEach(Varying, k => result[k] = (float)(weights[k] * (wanted > 0 ? wanted : 1) / size));
        }

        return result;
    }
}
