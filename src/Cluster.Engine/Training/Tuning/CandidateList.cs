using System.Numerics;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Training.Tuning;

/// <summary>
/// One sentence's candidate translations, stored by column: each feature, then each statistic of the metric. A weighted
/// sum then runs down the candidates in vectors, and adds each candidate's terms in one order whatever the vector width.
/// </summary>
internal sealed class CandidateList(int count, int featureCount, float[] cells)
{
    public int Count => count;

    public int FeatureCount => featureCount;

    public int StatisticCount => (cells.Length / count) - featureCount;

    /// <summary>The first of the highest values.</summary>
    public static int Best(ReadOnlySpan<float> values)
    {
        var highest = new Vector<float>(values[0]);
        int i = 0;
        for (; i + Vector<float>.Count <= values.Length; i += Vector<float>.Count)
        {
            highest = Vector.MaxNative(highest, new Vector<float>(values[i..]));
        }

        float best = values[0];
        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            best = float.MaxNative(best, highest[lane]);
        }

        for (; i < values.Length; i++)
        {
            best = float.MaxNative(best, values[i]);
        }

        i = 0;
        while (values[i] < best)
        {
            i++;
        }

        return i;
    }

    public ReadOnlySpan<float> Feature(int index) => cells.AsSpan(index * count, count);

    public void AddStatistics(int candidate, int sign, Span<double> sum)
    {
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] += sign * cells[((featureCount + i) * count) + candidate];
        }
    }

    /// <summary>Each candidate's weighted features, in the front of <paramref name="buffer"/>.</summary>
    public Span<float> Scores(ReadOnlySpan<float> weights, float[] buffer) => Combine(0, weights, buffer);

    /// <summary>Likewise its weighted statistics.</summary>
    public Span<float> Gains(ReadOnlySpan<float> gradient, float[] buffer) => Combine(featureCount, gradient, buffer);

    private Span<float> Combine(int firstColumn, ReadOnlySpan<float> factors, float[] buffer)
    {
        Span<float> sums = buffer.AsSpan(0, count);
        sums.Clear();
        for (int k = 0; k < factors.Length; k++)
        {
            if (factors[k] != 0)
            {
                Vectors.AddScaled(sums, factors[k], Feature(firstColumn + k));
            }
        }

        return sums;
    }
}
