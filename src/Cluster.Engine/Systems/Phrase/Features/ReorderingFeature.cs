using System.Runtime.CompilerServices;
using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Systems.Phrase.Features;

/// <summary>
/// Lexicalised reordering: the natural log of the probability of each phrase's <see cref="Orientation"/> to the phrase
/// before it. Both phrases predict that orientation, and each prediction has a weight for each orientation, which makes
/// six values.
/// </summary>
internal sealed class ReorderingFeature
{
    // Each is indexed by orientation.
    private readonly FeatureSlot[] _ownSlots;
    private readonly FeatureSlot[] _nextSlots;

    public ReorderingFeature(FeatureBinding binding)
    {
        FeatureSlot[] slots = Array.ConvertAll(Names, binding.Claim);
        _ownSlots = slots[..ByOrientation.Count];
        _nextSlots = slots[ByOrientation.Count..];
    }

    /// <summary>In the order of <see cref="ReorderingScores"/>, which is also that of Moses's tables.</summary>
    public static FeatureWeight[] UntunedWeights =>
        [
            new("monotone", 0.06),
            new("swap", 0.04),
            new("discontinuous", 0.06),
            new("next_monotone", 0.06),
            new("next_swap", 0.04),
            new("next_discontinuous", 0.06),
        ];

    public static string[] Names => Array.ConvertAll(UntunedWeights, weight => weight.Name);

    /// <summary>Reports how likely a phrase finds its own orientation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ReportOwn(in ReorderingScores phrase, Orientation own, ref FeatureAccumulator accumulator) =>
        accumulator.Add(_ownSlots[(int)own], phrase.Own(own));

    /// <summary>Reports how likely a phrase finds the orientation of the phrase that follows it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ReportNext(in ReorderingScores phrase, Orientation next, ref FeatureAccumulator accumulator) =>
        accumulator.Add(_nextSlots[(int)next], phrase.Next(next));
}
