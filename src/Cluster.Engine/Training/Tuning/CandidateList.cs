using System.Numerics;
using System.Runtime.CompilerServices;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Training.Tuning;

/// <summary>
/// One sentence's candidate translations, stored by column: each feature, then each statistic of the metric. A weighted
/// sum then runs down the candidates with vector instructions, and adds each candidate's terms in the same order
/// whatever the width of the processor's vectors.
/// </summary>
/// <param name="count">The number of candidates, which is the length of a column.</param>
/// <param name="featureCount">How many of the columns are features.</param>
/// <param name="cells">The columns, one after another.</param>
internal sealed class CandidateList(int count, int featureCount, float[] cells)
{
    public int Count => count;

    public int FeatureCount => featureCount;

    public int StatisticCount => (cells.Length / count) - featureCount;

    /// <summary>The index of the highest value, or of the first if several are equal.</summary>
    public static int ArgMax(ReadOnlySpan<float> values)
    {
        float max = Max(values);
        int index = 0;
        while (values[index] < max)
        {
            index++;
        }

        return index;
    }

    /// <summary>One feature's value for each candidate.</summary>
    public ReadOnlySpan<float> Feature(int feature) => Column(feature);

    /// <summary>Whether the candidates differ in a feature.</summary>
    public bool Varies(int feature)
    {
        ReadOnlySpan<float> values = Feature(feature);
        return values.ContainsAnyExcept(values[0]);
    }

    public void AddStatistics(int candidate, Span<double> sum)
    {
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] += Statistic(i, candidate);
        }
    }

    public void SubtractStatistics(int candidate, Span<double> sum)
    {
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] -= Statistic(i, candidate);
        }
    }

    /// <summary>Each candidate's model score, written to the front of <paramref name="buffer"/>.</summary>
    public Span<float> Scores(ReadOnlySpan<float> weights, float[] buffer) =>
        WeightedSums(firstColumn: 0, weights, buffer);

    /// <summary>
    /// Each candidate's statistics times the metric's gradient, which estimates what the candidate adds to the corpus
    /// score. They are written to the front of <paramref name="buffer"/>.
    /// </summary>
    public Span<float> Gains(ReadOnlySpan<float> gradient, float[] buffer) =>
        WeightedSums(firstColumn: featureCount, gradient, buffer);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Max(ReadOnlySpan<float> values)
    {
        var laneMaxima = new Vector<float>(values[0]);
        int i = 0;
        for (; i + Vector<float>.Count <= values.Length; i += Vector<float>.Count)
        {
            laneMaxima = Vector.MaxNative(laneMaxima, new Vector<float>(values[i..]));
        }

        float max = values[0];
        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            max = float.MaxNative(max, laneMaxima[lane]);
        }

        for (; i < values.Length; i++)
        {
            max = float.MaxNative(max, values[i]);
        }

        return max;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<float> Column(int column) => cells.AsSpan(column * count, count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Statistic(int statistic, int candidate) => cells[((featureCount + statistic) * count) + candidate];

    private Span<float> WeightedSums(int firstColumn, ReadOnlySpan<float> factors, float[] buffer)
    {
        Span<float> sums = buffer.AsSpan(0, count);
        sums.Clear();
        for (int i = 0; i < factors.Length; i++)
        {
            if (factors[i] != 0)
            {
                Vectors.AddScaled(sums, factors[i], Column(firstColumn + i));
            }
        }

        return sums;
    }
}
