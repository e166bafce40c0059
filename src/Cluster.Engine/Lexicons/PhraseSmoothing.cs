namespace Cluster.Engine.Lexicons;

/// <summary>
/// What the whole corpus says about smoothing its phrase pairs: Kneser-Ney discounts for their counts
/// (Foster, Kuhn and Johnson, 2006), and how common each orientation is.
/// </summary>
internal sealed class PhraseSmoothing
{
    private static readonly float OrientationPrior = Knob.Get("RPRIOR", 2);
    private static readonly float SourcePrior = Knob.Get("RSRC", 0);

    private readonly Discounts _discounts;
    private readonly int _alignments;
    private readonly PhrasePair _all;

    public PhraseSmoothing(PhrasePair[][] buckets, int alignments)
    {
        _alignments = alignments;
        Span<long> seen = stackalloc long[6];
        foreach (PhrasePair[] bucket in buckets)
        {
            Pairs += bucket.Length;
            foreach (ref readonly PhrasePair pair in bucket.AsSpan())
            {
                seen[Math.Min(Sightings(pair.Count), 5)]++;
                Add(ref _all, pair);
            }
        }

        _discounts = Discounts.Estimate(seen) ?? Discounts.Fallback;
    }

    /// <summary>The number of distinct pairs.</summary>
    public long Pairs { get; }

    public static void Add(ref PhrasePair sum, in PhrasePair pair)
    {
        sum.Count += pair.Count;
        sum.Monotone += pair.Monotone;
        sum.Swap += pair.Swap;
        sum.NextMonotone += pair.NextMonotone;
        sum.NextSwap += pair.NextSwap;
    }

    /// <summary>A count pooled over the alignments, as a number of times in the corpus, rounded up.</summary>
    public int Sightings(int count) => (count + _alignments - 1) / _alignments;

    public float Discount(int count) => (float)(_discounts.For(Sightings(count)) * count / Sightings(count));

    public ReorderingScores Reordering(PhrasePair pair, PhrasePair source)
    {
        PhrasePair all = _all;
        return new ReorderingScores(
            Estimate(p => p.Monotone),
            Estimate(p => p.Swap),
            Estimate(p => p.Count - p.Monotone - p.Swap),
            Estimate(p => p.NextMonotone),
            Estimate(p => p.NextSwap),
            Estimate(p => p.Count - p.NextMonotone - p.NextSwap));

        float Estimate(Func<PhrasePair, int> count)
        {
            float prior = (count(all) + 1f) / (all.Count + 3f);
            if (SourcePrior < 0) { prior = 1f / 3; }
            if (SourcePrior > 0) { prior = (count(source) + (SourcePrior * _alignments * prior)) / (source.Count + (SourcePrior * _alignments)); }
            return MathF.Round(16 * MathF.Log((count(pair) + (OrientationPrior * _alignments * prior)) / (pair.Count + (OrientationPrior * _alignments)))) / 16;
        }
    }
}
