using Cluster.Engine.Models;

namespace Cluster.Engine.Systems.Phrase.Features;

/// <summary>
/// Minus the number of target words, by which tuning sets the length of translations. It counts downwards as in Moses,
/// so that an imported weight keeps its sign.
/// </summary>
internal sealed class WordPenaltyFeature : IStatelessFeature
{
    public const string Name = "word_penalty";

    public IReadOnlyList<FeatureWeight> UntunedWeights => [new(Name, -0.2)];

    public PairScorer Bind(FeatureBinding binding, FeatureContext context)
    {
        FeatureSlot slot = binding.Claim(Name);
        return Report;

        void Report(in PhrasePairView pair, ref FeatureAccumulator accumulator) =>
            accumulator.Add(slot, -pair.TargetLength);
    }
}
