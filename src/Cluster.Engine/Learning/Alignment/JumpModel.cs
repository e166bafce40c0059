using Cluster.Engine.Models;

namespace Cluster.Engine.Learning.Alignment;

/// <summary>
/// The transition probabilities of the alignment HMM: how far the next link lies from the last one. Each frequent word
/// has its own distribution for the jumps that leave it, smoothed towards the one that all words have in common. A jump
/// of zero gives a word another link, so this also learns each frequent word's fertility.
/// <para>
/// Probabilities and counts are tables with a row for each word and a bucket for each length of jump. All jumps of
/// <see cref="Reach"/> or more share the outermost bucket on their side.
/// </para>
/// </summary>
internal sealed class JumpModel
{
    /// <summary>The row for the jump into a sentence. Rows are word ids, and no sentence holds this marker.</summary>
    public const int StartRow = Vocabulary.SentenceStart;

    /// <summary>The row for the jump out of a sentence.</summary>
    public const int EndRow = Vocabulary.SentenceEnd;

    private const int Reach = 8;
    private const int Buckets = (2 * Reach) + 1;

    /// <summary>Frequent words have small ids. Those beyond this many share the row of the unknown word.</summary>
    private const int Rows = 2048;

    /// <summary>A word's own counts outweigh the common distribution once it has this many.</summary>
    private const double PriorWeight = 200;

    /// <summary>The part of every distribution that is uniform, so that no jump is ever ruled out.</summary>
    private const float UniformWeight = 0.1f;

    private readonly float[] _probabilities = new float[Rows * Buckets];

    public JumpModel() => Estimate([NewCounts()]);

    public static long[] NewCounts() => new long[Rows * Buckets];

    /// <summary>Where a word's buckets start in a table.</summary>
    public static int RowStart(int word) => (word < Rows ? word : Vocabulary.Unknown) * Buckets;

    /// <summary>Where a jump is counted within a row.</summary>
    public static int Bucket(int jump) => Math.Clamp(jump, -Reach, Reach) + Reach;

    /// <summary>Fills in the probability of jumping to each position of a sentence.</summary>
    /// <param name="word">The word that the jump leaves, or <see cref="StartRow"/>.</param>
    /// <param name="from">That word's position, or -1 for the start.</param>
    /// <param name="probabilities">One for each word of the sentence.</param>
    public void FillDistribution(int word, int from, Span<float> probabilities)
    {
        ReadOnlySpan<float> row = _probabilities.AsSpan(RowStart(word), Buckets);

        // An outermost bucket is divided evenly among the positions that fall in it.
        float farLeft = row[0] / Math.Max(1, from - Reach + 1);
        float farRight = row[^1] / Math.Max(1, probabilities.Length - from - Reach);
        float total = 0;
        for (int to = 0; to < probabilities.Length; to++)
        {
            int jump = to - from;
            float probability = jump switch
            {
                <= -Reach => farLeft,
                >= Reach => farRight,
                _ => row[jump + Reach],
            };
            probabilities[to] = probability;
            total += probability;
        }

        float scale = (1 - UniformWeight) / total;
        float uniform = UniformWeight / probabilities.Length;
        foreach (ref float probability in probabilities)
        {
            probability = (probability * scale) + uniform;
        }
    }

    /// <summary>The probability of the last jump, which goes this far to the position after the last word.</summary>
    public float EndProbability(int distance)
    {
        // The outermost bucket stands for many distances, so each gets only a part of it.
        int distancesInBucket = distance >= Reach ? Reach : 1;
        return _probabilities[RowStart(EndRow) + Bucket(distance)] / distancesInBucket;
    }

    /// <summary>The M step of EM, from each thread's table of <see cref="FixedPoint"/> counts.</summary>
    public void Estimate(IReadOnlyCollection<long[]> threads)
    {
        double[] counts = new double[Rows * Buckets];
        double[] commonCounts = [.. Enumerable.Range(-Reach, Buckets).Select(InitialCount)];
        for (int cell = 0; cell < counts.Length; cell++)
        {
            counts[cell] = FixedPoint.ToDouble(threads.Sum(thread => thread[cell]));
            commonCounts[cell % Buckets] += counts[cell];
        }

        double commonTotal = commonCounts.Sum();
        for (int rowStart = 0; rowStart < counts.Length; rowStart += Buckets)
        {
            double[] row = counts[rowStart..(rowStart + Buckets)];
            double total = row.Sum() + PriorWeight;
            for (int bucket = 0; bucket < Buckets; bucket++)
            {
                double prior = PriorWeight * commonCounts[bucket] / commonTotal;
                _probabilities[rowStart + bucket] = (float)((row[bucket] + prior) / total);
            }
        }
    }

    /// <summary>Before anything is counted, a step of one word to the right is the likeliest jump.</summary>
    private static double InitialCount(int jump) => 1.0 / (1 + Math.Abs(jump - 1));
}
