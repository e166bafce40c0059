using Cluster.Engine.Models;
using Cluster.Engine.Systems.Phrase.Features;

namespace Cluster.Engine.Tests.Systems.Phrase;

/// <summary>
/// A feature that mtc lacks, written as a contributor would: the number of letters in the translation.
/// </summary>
internal sealed class TargetLettersFeature(double untunedWeight) : IStatelessFeature
{
    public const string Name = "target_letters";

    public IReadOnlyList<FeatureWeight> UntunedWeights => [new(Name, untunedWeight)];

    public PairScorer Bind(FeatureBinding binding, FeatureContext context)
    {
        FeatureSlot slot = binding.Claim(Name);
        return Report;

        void Report(in PhrasePairView pair, ref FeatureAccumulator accumulator)
        {
            foreach (int word in pair.Target)
            {
                if (word >= 0 && word < context.Target.Count)
                {
                    accumulator.Add(slot, context.Target[word].Length);
                }
            }
        }
    }
}
