namespace Cluster.Engine.Learning.Alignment;

/// <summary>
/// The parameters that belong to one direction of the <see cref="WordAligner"/>. In a direction, the words of one side
/// are <em>given</em> and those of the other are <em>emitted</em>, each by a given word or by the empty word (NULL in
/// the IBM models). The counts of word pairs are shared with the opposite direction, in <see cref="PairCounts"/>.
/// </summary>
internal sealed class DirectionalModel
{
    /// <summary>Added to every pair's count, so that a rare word cannot explain a whole sentence cheaply.</summary>
    public const float Smoothing = 1e-4f;

    private readonly float[] _givenTotals;

    /// <param name="givenTotals">
    /// Each given word's expected number of links. <see cref="PairCounts"/> owns the array and updates it every round.
    /// </param>
    /// <param name="emittedTotals">The same for emitted words. The empty word starts by emitting in proportion.</param>
    public DirectionalModel(float[] givenTotals, float[] emittedTotals)
    {
        _givenTotals = givenTotals;
        EmptyEmissions = new float[emittedTotals.Length];
        EstimateEmptyEmissions(word => emittedTotals[word]);
    }

    public JumpModel Jumps { get; } = new();

    /// <summary>The probability of each emitted word given the empty word.</summary>
    public float[] EmptyEmissions { get; }

    private int EmittedVocabularySize => EmptyEmissions.Length;

    /// <summary>The factor that turns a given word's smoothed pair counts into probabilities.</summary>
    public float Normalizer(int given) => 1 / (_givenTotals[given] + (Smoothing * EmittedVocabularySize));

    /// <summary>The M step of EM, from the counts that each thread gathered.</summary>
    public void Estimate(IReadOnlyCollection<Counts> threads)
    {
        Jumps.Estimate([.. threads.Select(counts => counts.Jumps)]);
        EstimateEmptyEmissions(CountOf);

        double CountOf(int word) => FixedPoint.ToDouble(threads.Sum(counts => counts.EmptyEmissions[word]));
    }

    public Counts NewCounts() => new(JumpModel.NewCounts(), new long[EmittedVocabularySize]);

    private void EstimateEmptyEmissions(Func<int, double> countOf)
    {
        double[] counts = [.. Enumerable.Range(0, EmittedVocabularySize).Select(word => countOf(word) + Smoothing)];
        double total = counts.Sum();
        for (int word = 0; word < counts.Length; word++)
        {
            EmptyEmissions[word] = (float)(counts[word] / total);
        }
    }

    /// <summary>The expected counts that one thread gathers in one round, in <see cref="FixedPoint"/>.</summary>
    internal sealed record Counts(long[] Jumps, long[] EmptyEmissions);
}
