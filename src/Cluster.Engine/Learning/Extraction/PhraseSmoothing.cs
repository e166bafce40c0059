using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>
/// Smooths the estimates of single phrase pairs with what the whole corpus says. Most pairs are seen once, and their
/// relative frequencies would be far too sure. Translation probabilities get modified Kneser-Ney smoothing (Foster,
/// Kuhn and Johnson, 2006), and orientations are drawn towards how common each is in the corpus.
/// </summary>
internal sealed class PhraseSmoothing
{
    // How many occurrences the corpus-wide orientations are worth to each pair.
    private const float OrientationPrior = 2;

    // Reordering scores are rounded to this many steps a unit, which lets many pairs share one stored set of them.
    private const float ReorderingSteps = 16;

    // Discounts are estimated from the numbers of pairs seen one to four times, so all higher counts are put together.
    private const int HighCount = 5;

    private readonly Discounts _discounts;
    private readonly long _distinctPairs;

    // The count that smoothing adds to each orientation of every pair. These are counts, not logs.
    private readonly ReorderingScores _priorCounts;

    public PhraseSmoothing(Block<PhrasePair>[] buckets)
    {
        Span<long> pairsByCount = stackalloc long[HighCount + 1];
        var total = default(PhrasePair);
        foreach (Block<PhrasePair> bucket in buckets)
        {
            _distinctPairs += bucket.Length;
            foreach (ref readonly PhrasePair pair in bucket)
            {
                pairsByCount[Math.Min(pair.Count, HighCount)]++;
                total.Count += pair.Count;
                total.Monotone += pair.Monotone;
                total.Swap += pair.Swap;
                total.NextMonotone += pair.NextMonotone;
                total.NextSwap += pair.NextSwap;
            }
        }

        _discounts = Discounts.Estimate(pairsByCount) ?? Discounts.Fallback;
        _priorCounts = new ReorderingScores(
            PriorCount(total.Monotone, total.Count),
            PriorCount(total.Swap, total.Count),
            PriorCount(total.Discontinuous, total.Count),
            PriorCount(total.NextMonotone, total.Count),
            PriorCount(total.NextSwap, total.Count),
            PriorCount(total.NextDiscontinuous, total.Count)
        );
    }

    /// <summary>What is taken from the count of a pair that was seen this often.</summary>
    public float Discount(int count) => (float)_discounts.For(count);

    /// <summary>
    /// The natural log of the probability of one phrase of a pair, given the other. What discounting took from all the
    /// given phrase's pairs is shared out by how many distinct pairs each phrase is in.
    /// </summary>
    /// <param name="pairCount">How often the two occur together.</param>
    /// <param name="given">The totals of the given phrase.</param>
    /// <param name="predicted">The totals of the other.</param>
    public float LogProb(int pairCount, in PhraseTotals given, in PhraseTotals predicted)
    {
        float discountedCount = pairCount - Discount(pairCount);
        float backOffCount = given.Discount * predicted.Pairs / _distinctPairs;
        return MathF.Log((discountedCount + backOffCount) / given.Count);
    }

    public ReorderingScores Reordering(in PhrasePair pair)
    {
        float total = pair.Count + OrientationPrior;
        return new ReorderingScores(
            RoundedLog((pair.Monotone + _priorCounts.Monotone) / total),
            RoundedLog((pair.Swap + _priorCounts.Swap) / total),
            RoundedLog((pair.Discontinuous + _priorCounts.Discontinuous) / total),
            RoundedLog((pair.NextMonotone + _priorCounts.NextMonotone) / total),
            RoundedLog((pair.NextSwap + _priorCounts.NextSwap) / total),
            RoundedLog((pair.NextDiscontinuous + _priorCounts.NextDiscontinuous) / total)
        );
    }

    /// <summary>An orientation's part of the prior, by its add-one estimate in the corpus.</summary>
    private static float PriorCount(int occurrences, int allOccurrences) =>
        OrientationPrior * (occurrences + 1f) / (allOccurrences + (float)ByOrientation.Count);

    private static float RoundedLog(float probability) =>
        MathF.Round(ReorderingSteps * MathF.Log(probability)) / ReorderingSteps;
}
