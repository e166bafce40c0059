using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Ngrams;

/// <summary>
/// Estimates an unpruned, interpolated, modified Kneser-Ney model. Below the top order an n-gram counts the distinct
/// words seen before it, unless it starts a sentence. Unigrams are interpolated with the uniform distribution,
/// which is all the probability that the unknown word has.
/// </summary>
internal static class KneserNey
{
    public static NgramLevel[] Estimate(EncodedText text, int order, WorkContext work)
    {
        CountedLevel[] levels = NgramCounter.Count(text, order, work);
        AdjustCounts(levels, work);
        var fallbacks = new List<int>();
        Block<float> lower = default;
        for (int n = 0; n < order; n++)
        {
            Discounts? discounts = EstimateDiscounts(levels[n].Counts);
            if (discounts is null)
            {
                fallbacks.Add(n + 1);
            }

            lower = Interpolate(
                levels[n],
                discounts ?? Discounts.Fallback,
                lower,
                n == 0 ? null : levels[n - 1].Ngrams,
                work
            );
        }

        if (fallbacks.Count > 0)
        {
            work.Note(
                $"Warning: the text is too small or too repetitive to estimate language model discounts for order {string.Join(", ", fallbacks)}, "
                    + "so fallback discounts are used. More varied text gives a better model."
            );
        }

        // The start marker is never predicted. ARPA files give it log probability 0.
        levels[0].Ngrams.LogProb[Vocabulary.SentenceStart] = 0;
        return [.. levels.Select(level => level.Ngrams)];
    }

    private static void AdjustCounts(CountedLevel[] levels, WorkContext work)
    {
        for (int n = 0; n + 1 < levels.Length; n++)
        {
            // Only an n-gram at the start of a sentence is the suffix of nothing, and it keeps its count.
            Block<int> before = work.Allocate<int>(levels[n].Counts.Length);
            foreach (int suffix in levels[n + 1].Suffix)
            {
                levels[n].Counts[suffix] = ++before[suffix];
            }
        }

        levels[0].Counts[Vocabulary.SentenceStart] = 0;
    }

    private static Discounts? EstimateDiscounts(Block<int> counts)
    {
        Span<long> seen = stackalloc long[6];
        foreach (int count in counts)
        {
            seen[Math.Min(count, 5)]++;
        }

        return Discounts.Estimate(seen);
    }

    /// <summary>Fills in a level's log probabilities and its contexts' back-offs, and returns its plain probabilities.</summary>
    private static Block<float> Interpolate(
        CountedLevel level,
        Discounts discounts,
        Block<float> lower,
        NgramLevel? below,
        WorkContext work
    )
    {
        Block<int> contexts = level.Ngrams.Context;
        Block<float> probabilities = work.Allocate<float>(contexts.Length);
        for (int start = 0, end; start < contexts.Length; start = end)
        {
            double total = 0;
            double freed = 0;
            for (end = start; end < contexts.Length && contexts[end] == contexts[start]; end++)
            {
                total += level.Counts[end];
                freed += discounts.For(level.Counts[end]);
            }

            for (int i = start; i < end; i++)
            {
                double shorter = below is null ? 1.0 / (contexts.Length - 1) : lower[level.Suffix[i]];
                probabilities[i] = (float)(
                    (level.Counts[i] - discounts.For(level.Counts[i]) + (freed * shorter)) / total
                );
                level.Ngrams.LogProb[i] = (float)Math.Log10(probabilities[i]);
            }

            below?.Backoff[contexts[start]] = (float)Math.Log10(freed / total);
        }

        return probabilities;
    }
}
