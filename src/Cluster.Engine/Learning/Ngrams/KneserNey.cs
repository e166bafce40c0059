using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Ngrams;

/// <summary>
/// Estimates an unpruned n-gram language model with interpolated, modified Kneser-Ney smoothing (Chen and Goodman,
/// 1998). Each n-gram's count is lessened by its <see cref="Discounts"/>, and what a context saves in this way is
/// shared among all words as the context one word shorter predicts them. Unigrams share theirs uniformly, and that is
/// all the probability that the unknown word has.
/// </summary>
internal static class KneserNey
{
    /// <summary>The discounts depend on how many n-grams have each count up to this.</summary>
    private const int MaxCountOfInterest = 4;

    /// <summary>Returns the model's levels, unigrams first.</summary>
    public static NgramLevel[] Estimate(EncodedText text, int order, WorkContext work)
    {
        CountedLevel[] levels = NgramCounter.Count(text, order, work);
        UseContinuationCounts(levels, work);

        var fallbackOrders = new List<int>();
        EstimatedLevel? lower = null;
        for (int length = 1; length <= order; length++)
        {
            CountedLevel level = levels[length - 1];
            Discounts? discounts = EstimateDiscounts(level.Counts);
            if (discounts is null)
            {
                fallbackOrders.Add(length);
            }

            lower = Interpolate(level, discounts ?? Discounts.Fallback, lower, work);
        }

        if (fallbackOrders.Count > 0)
        {
            work.Note(
                "Warning: the text is too small or too repetitive to estimate language model discounts for order "
                    + $"{string.Join(", ", fallbackOrders)}, so fallback discounts are used. "
                    + "More varied text gives a better model."
            );
        }

        // The start marker is never predicted. ARPA files give it log probability 0.
        levels[0].Ngrams.LogProb[Vocabulary.SentenceStart] = 0;
        return [.. levels.Select(level => level.Ngrams)];
    }

    /// <summary>
    /// Below the top order, replaces each n-gram's count with the number of distinct words seen before it. An n-gram at
    /// the start of a sentence has no word before it, and keeps its count.
    /// </summary>
    private static void UseContinuationCounts(CountedLevel[] levels, WorkContext work)
    {
        for (int level = 0; level + 1 < levels.Length; level++)
        {
            Block<int> counts = levels[level].Counts;
            Block<int> wordsBefore = work.Allocate<int>(counts.Length);
            foreach (int suffix in levels[level + 1].Suffix)
            {
                wordsBefore[suffix]++;
                counts[suffix] = wordsBefore[suffix];
            }
        }

        levels[0].Counts[Vocabulary.SentenceStart] = 0;
    }

    private static Discounts? EstimateDiscounts(Block<int> counts)
    {
        // The last element gathers all the higher counts, and is not read.
        const int Higher = MaxCountOfInterest + 1;
        Span<long> countsOfCounts = stackalloc long[Higher + 1];
        foreach (int count in counts)
        {
            countsOfCounts[Math.Min(count, Higher)]++;
        }

        return Discounts.Estimate(countsOfCounts);
    }

    /// <summary>
    /// Fills in a level's log probabilities, and the back-off weights of its contexts in the <paramref name="lower"/>
    /// level, which is null for unigrams.
    /// </summary>
    private static EstimatedLevel Interpolate(
        CountedLevel level,
        Discounts discounts,
        EstimatedLevel? lower,
        WorkContext work
    )
    {
        Block<int> contexts = level.Ngrams.Context;
        Block<int> counts = level.Counts;
        Block<float> probabilities = work.Allocate<float>(contexts.Length);

        // Unigrams back off to the uniform distribution over every word but the start marker.
        double uniform = 1.0 / (contexts.Length - 1);
        int start = 0;
        while (start < contexts.Length)
        {
            // The n-grams from start up to end have the same context.
            int context = contexts[start];
            int end = start;
            double total = 0;
            double discounted = 0;
            while (end < contexts.Length && contexts[end] == context)
            {
                total += counts[end];
                discounted += discounts.For(counts[end]);
                end++;
            }

            for (int ngram = start; ngram < end; ngram++)
            {
                double ownCount = counts[ngram] - discounts.For(counts[ngram]);
                double lowerProbability = lower is null ? uniform : lower.Probabilities[level.Suffix[ngram]];
                probabilities[ngram] = (float)((ownCount + (discounted * lowerProbability)) / total);
                level.Ngrams.LogProb[ngram] = (float)Math.Log10(probabilities[ngram]);
            }

            lower?.Ngrams.Backoff[context] = (float)Math.Log10(discounted / total);
            start = end;
        }

        return new EstimatedLevel(level.Ngrams, probabilities);
    }

    /// <summary>A level with its probabilities as plain numbers, which the level above is interpolated with.</summary>
    private sealed record EstimatedLevel(NgramLevel Ngrams, Block<float> Probabilities);
}
