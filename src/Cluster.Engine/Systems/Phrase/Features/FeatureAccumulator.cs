using System.Runtime.CompilerServices;

namespace Cluster.Engine.Systems.Phrase.Features;

/// <summary>
/// What features report their unweighted values to, so that one definition of a feature serves every purpose. Search
/// wants only the weighted sum, and n-best lists, tuning and explanations want the separate values.
/// </summary>
internal ref struct FeatureAccumulator
{
    private readonly ReadOnlySpan<float> _weights;
    private readonly Span<float> _values;

    /// <summary>Both sums a score with the weights and adds to the values. Either may be empty.</summary>
    public FeatureAccumulator(ReadOnlySpan<float> weights, Span<float> values)
    {
        _weights = weights;
        _values = values;
    }

    /// <summary>The weighted sum of the values so far, added in the order in which they were reported.</summary>
    public float Score { get; private set; }

    /// <summary>An accumulator for search, which adds each weighted value to a score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FeatureAccumulator Summing(ReadOnlySpan<float> weights, float scoreSoFar = 0) =>
        new(weights, values: []) { Score = scoreSoFar };

    /// <summary>An accumulator for n-best lists, which adds each value to its slot of a feature vector.</summary>
    public static FeatureAccumulator Keeping(Span<float> values) => new(weights: [], values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(FeatureSlot slot, float value)
    {
        // As an unsigned number, the index of a slot that is off lies beyond both spans.
        int index = slot.Index;
        if ((uint)index < (uint)_weights.Length)
        {
            Score += _weights[index] * value;
        }

        if ((uint)index < (uint)_values.Length)
        {
            _values[index] += value;
        }
    }
}
