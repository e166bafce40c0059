using Cluster.Engine.Models;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Phrase.Features;

/// <summary>
/// The number of source words that are copied for want of a translation. Its weight makes copying a last resort, and
/// is never tuned.
/// </summary>
internal sealed class UnknownWordFeature : IStatelessFeature
{
    public const string Name = FeatureWeight.Unknown;
    public const double Weight = -100;

    public IReadOnlyList<FeatureWeight> UntunedWeights => [new(Name, Weight)];

    /// <summary>Whether the pair copies an unknown word. A placeholder is none: it is meant to be copied.</summary>
    public static bool Counts(in PhrasePairView pair) => pair.CopiedToken is { } token && token != Placeholder.Token;

    public PairScorer Bind(FeatureBinding binding, FeatureContext context)
    {
        FeatureSlot slot = binding.Claim(Name);
        return Report;

        void Report(in PhrasePairView pair, ref FeatureAccumulator accumulator)
        {
            if (Counts(pair))
            {
                accumulator.Add(slot, 1);
            }
        }
    }
}
