namespace Cluster.Engine.Learning.Alignment;

/// <summary>The parameters that belong to one direction of the aligner: its jumps, and what its empty word emits.</summary>
internal sealed class Direction
{
    // Added to every pair's count, so that a rare word cannot explain a whole sentence cheaply.
    public const float Smoothing = 1e-4f;

    private readonly float[] _givenTotals;

    public Direction(float[] givenTotals, float[] emittedTotals)
    {
        _givenTotals = givenTotals;
        Empty = new float[emittedTotals.Length];
        EstimateEmpty(word => emittedTotals[word]);
    }

    public JumpModel Jumps { get; } = new();

    /// <summary>The probability of each word given the empty word.</summary>
    public float[] Empty { get; }

    /// <summary>What turns a given word's smoothed counts into probabilities.</summary>
    public float Normalizer(int given) => 1 / (_givenTotals[given] + (Smoothing * Empty.Length));

    public void Estimate(IReadOnlyCollection<Counts> gathered)
    {
        Jumps.Estimate([.. gathered.Select(counts => counts.Jumps)]);
        EstimateEmpty(word => gathered.Sum(counts => counts.Empty[word]) / (double)PairCounts.Unit);
    }

    public Counts NewCounts() => new(JumpModel.NewCounts(), new long[Empty.Length]);

    private void EstimateEmpty(Func<int, double> countOf)
    {
        double[] counts = [.. Enumerable.Range(0, Empty.Length).Select(word => countOf(word) + Smoothing)];
        double total = counts.Sum();
        for (int word = 0; word < Empty.Length; word++)
        {
            Empty[word] = (float)(counts[word] / total);
        }
    }

    /// <summary>One thread's fixed-point counts.</summary>
    internal sealed record Counts(long[] Jumps, long[] Empty);
}
