using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;

namespace Cluster.Engine.Systems.Phrase.Features;

/// <summary>
/// The natural log of the target sentence's probability. Only search queries the language model, and it leaves each
/// phrase's log10 probability on the phrase's <see cref="Arc"/>.
/// </summary>
internal sealed class LanguageModelFeature(FeatureBinding binding)
{
    public const string Name = "lm";

    public static FeatureWeight UntunedWeight => new(Name, 0.12);

    public FeatureSlot Slot { get; } = binding.Claim(Name);

    public void Report(float log10Prob, ref FeatureAccumulator accumulator) =>
        accumulator.Add(Slot, log10Prob * NgramTrie.Ln10);

    /// <summary>
    /// The factor that turns a log10 probability into a weighted score. The feature is linear, so search takes this
    /// once and multiplies by it in its inner loop.
    /// </summary>
    public float WeightPerLog10(ReadOnlySpan<float> weights)
    {
        var accumulator = FeatureAccumulator.Summing(weights);
        Report(log10Prob: 1, ref accumulator);
        return accumulator.Score;
    }
}
