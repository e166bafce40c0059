using Cluster.Engine.Models;

namespace Cluster.Engine.Systems.Phrase.Features;

/// <summary>
/// The number of phrases, by which tuning prefers a few long ones or many short ones. It counts upwards as in Moses, so
/// that an imported weight keeps its sign.
/// </summary>
internal sealed class PhrasePenaltyFeature : IStatelessFeature
{
    public const string Name = "phrase_penalty";

    public IReadOnlyList<FeatureWeight> UntunedWeights => [new(Name, 0.04)];

    public PairScorer Bind(FeatureBinding binding, FeatureContext context)
    {
        FeatureSlot slot = binding.Claim(Name);
        return Report;

        void Report(in PhrasePairView pair, ref FeatureAccumulator accumulator) => accumulator.Add(slot, 1);
    }
}
