using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>
/// What the whole corpus says about smoothing its phrase pairs: Kneser-Ney discounts for their counts
/// (Foster, Kuhn and Johnson, 2006), and how common each orientation is.
/// </summary>
internal sealed class PhraseSmoothing
{
    // How many occurrences the corpus-wide orientations are worth to each pair.
    private const float OrientationPrior = 2;

    private readonly Discounts _discounts;
    private readonly float[] _priors;

    public PhraseSmoothing(Block<PhrasePair>[] buckets)
    {
        Span<long> seen = stackalloc long[6];
        var all = default(PhrasePair);
        foreach (Block<PhrasePair> bucket in buckets)
        {
            Pairs += bucket.Length;
            foreach (ref readonly PhrasePair pair in bucket)
            {
                seen[Math.Min(pair.Count, 5)]++;
                all.Count += pair.Count;
                all.Monotone += pair.Monotone;
                all.Swap += pair.Swap;
                all.NextMonotone += pair.NextMonotone;
                all.NextSwap += pair.NextSwap;
            }
        }

        _discounts = Discounts.Estimate(seen) ?? Discounts.Fallback;
        int[] counts =
        [
            all.Monotone,
            all.Swap,
            all.Discontinuous,
            all.NextMonotone,
            all.NextSwap,
            all.NextDiscontinuous,
        ];
        _priors = [.. counts.Select(count => OrientationPrior * (count + 1f) / (all.Count + 3f))];
    }

    /// <summary>The number of distinct pairs.</summary>
    public long Pairs { get; }

    public float Discount(int count) => (float)_discounts.For(count);

    public ReorderingScores Reordering(in PhrasePair pair)
    {
        float total = pair.Count + OrientationPrior;
        return new ReorderingScores(
            Estimate(0, pair.Monotone),
            Estimate(1, pair.Swap),
            Estimate(2, pair.Discontinuous),
            Estimate(3, pair.NextMonotone),
            Estimate(4, pair.NextSwap),
            Estimate(5, pair.NextDiscontinuous)
        );

        // Rounding lets many pairs share one stored set of scores.
        float Estimate(int index, int count) => MathF.Round(16 * MathF.Log((count + _priors[index]) / total)) / 16;
    }
}
