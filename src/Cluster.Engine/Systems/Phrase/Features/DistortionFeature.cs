using System.Runtime.CompilerServices;
using Cluster.Engine.Models;

namespace Cluster.Engine.Systems.Phrase.Features;

/// <summary>
/// Minus the total length of the jumps between the sources of consecutive phrases. It counts downwards as in Moses, so
/// that an imported weight keeps its sign.
/// </summary>
internal sealed class DistortionFeature(FeatureBinding binding)
{
    public const string Name = "distortion";

    private readonly FeatureSlot _slot = binding.Claim(Name);

    public static FeatureWeight UntunedWeight => new(Name, 0.03);

    /// <summary>How many words lie between the end of one phrase's source and the start of the next one's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int JumpLength(int previousEnd, int start) => Math.Abs(start - previousEnd);

    public void Report(int jumpLength, ref FeatureAccumulator accumulator) => accumulator.Add(_slot, -jumpLength);

    /// <summary>Fills a table with the weighted score of a jump of each length, for search's inner loop.</summary>
    public void Tabulate(ReadOnlySpan<float> weights, Span<float> scoreByLength)
    {
        for (int length = 0; length < scoreByLength.Length; length++)
        {
            var accumulator = FeatureAccumulator.Summing(weights);
            Report(length, ref accumulator);
            scoreByLength[length] = accumulator.Score;
        }
    }
}
