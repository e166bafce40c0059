namespace Cluster.Engine.Learning.Alignment;

/// <summary>
/// How far the next link lies from the last one. Frequent words have their own distribution, smoothed towards the
/// common one. A jump of zero gives a word another link, so this also learns each frequent word's fertility.
/// Jumps beyond <see cref="Reach"/> share one bucket on each side.
/// </summary>
internal sealed class JumpModel
{
    public const int Reach = 8;
    public const int Buckets = (2 * Reach) + 1;

    /// <summary>The row for the jump into a sentence. Rows are word ids, and markers have none of their own use.</summary>
    public const int StartRow = Models.Vocabulary.SentenceStart;

    /// <summary>The row for the jump out of a sentence.</summary>
    public const int EndRow = Models.Vocabulary.SentenceEnd;

    private const int Rows = 2048;
    private const double PriorWeight = 200;

    // The share of every distribution that is uniform, so that no jump is ever ruled out.
    private const float Flat = 0.1f;

    private readonly float[] _probabilities = new float[Rows * Buckets];

    public JumpModel() => Estimate([NewCounts()]);

    public static long[] NewCounts() => new long[Rows * Buckets];

    /// <summary>Where a word's buckets start, here and in the counts.</summary>
    public static int RowStart(int word) => (word < Rows ? word : Models.Vocabulary.Unknown) * Buckets;

    public static int Bucket(int jump) => Math.Clamp(jump, -Reach, Reach) + Reach;

    /// <summary>Fills in the probability of going from a position, which holds the word, to each position of a sentence.</summary>
    public void Distribution(int word, int from, Span<float> to)
    {
        ReadOnlySpan<float> row = _probabilities.AsSpan(RowStart(word), Buckets);
        float farLeft = row[0] / Math.Max(1, from - Reach + 1);
        float farRight = row[^1] / Math.Max(1, to.Length - from - Reach);
        float total = 0;
        for (int i = 0; i < to.Length; i++)
        {
            int jump = i - from;
            total += to[i] =
                jump <= -Reach ? farLeft
                : jump >= Reach ? farRight
                : row[jump + Reach];
        }

        float scale = (1 - Flat) / total;
        float floor = Flat / to.Length;
        foreach (ref float probability in to)
        {
            probability = (probability * scale) + floor;
        }
    }

    public float End(int distance) =>
        _probabilities[RowStart(EndRow) + Bucket(distance)] / (distance >= Reach ? Reach : 1);

    /// <summary>Re-estimates from each thread's fixed-point counts.</summary>
    public void Estimate(IReadOnlyCollection<long[]> gathered)
    {
        double[] counts = new double[Rows * Buckets];
        double[] common = [.. Enumerable.Range(-Reach, Buckets).Select(jump => 1.0 / (1 + Math.Abs(jump - 1)))];
        for (int cell = 0; cell < counts.Length; cell++)
        {
            counts[cell] = gathered.Sum(thread => thread[cell]) / (double)PairCounts.Unit;
            common[cell % Buckets] += counts[cell];
        }

        double commonTotal = common.Sum();
        for (int start = 0; start < counts.Length; start += Buckets)
        {
            double total = counts[start..(start + Buckets)].Sum() + PriorWeight;
            for (int bucket = 0; bucket < Buckets; bucket++)
            {
                _probabilities[start + bucket] = (float)(
                    (counts[start + bucket] + (PriorWeight * common[bucket] / commonTotal)) / total
                );
            }
        }
    }
}
