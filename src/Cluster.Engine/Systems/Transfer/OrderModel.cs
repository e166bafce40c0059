using System.IO.Hashing;
using System.Runtime.InteropServices;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// Logistic models, with hashed features, of which of two units of one f-structure comes first in the target. The generator's
/// knows only target functions. The other knows the source units, and whether such a pair keeps its order in translation.
/// </summary>
internal static class OrderModel
{
    public const int Size = 1 << 20;
    public const int Width = 8;

    /// <summary>Stands for the function of the predicate itself, among its dependents.</summary>
    public const string Head = "HEAD";

    /// <summary>Hashes of what the features read from each unit of a sentence.</summary>
    public static (ulong Function, ulong Tag, ulong Word)[] Describe(FStructure structure) =>
        [
            .. structure.Units.Select(
                (unit, index) =>
                    (
                        Hash(unit.Function),
                        Hash(unit.Word.Tag)
                            + (ulong)Math.Min(3, structure.LastUnder(index) - structure.FirstUnder(index)),
                        Hash(unit.Word.Form)
                    )
            ),
        ];

    /// <summary>For two members of a source unit's family, the first before the second. True means that they keep their order.</summary>
    public static void SourceFeatures(
        (ulong Function, ulong Tag, ulong Word)[] units,
        int head,
        int first,
        int second,
        Span<int> features
    )
    {
        (ulong a, ulong b) = (first == head ? 1 : units[first].Function, second == head ? 1 : units[second].Function);
        ulong pair = Join(
                Join(a, b),
                first > head ? 1UL
                    : second < head ? 2UL
                    : 3UL
            ),
            tags = Join(units[first].Tag, units[second].Tag);
        Fill(
            features,
            1,
            Join(pair, 1),
            Join(pair, tags),
            Join(Join(pair, units[head].Tag), units[head].Function),
            Join(Join(pair, 2), units[first].Word),
            Join(Join(pair, 3), units[second].Word),
            Join(units[first].Word, units[second].Word),
            Join(Join(tags, 4), (ulong)Math.Min(8, second - first))
        );
    }

    /// <summary>For two functions under a target predicate. Returns whether true means that <paramref name="one"/> comes first, or the other.</summary>
    public static bool TargetFeatures(string tag, string one, string other, Span<int> features)
    {
        bool sorted = string.CompareOrdinal(one, other) < 0;
        ulong pair = sorted ? Join(Hash(one), Hash(other)) : Join(Hash(other), Hash(one));
        Fill(features, Join(pair, 5), Join(pair, Hash(tag) + 6));
        return sorted;
    }

    /// <summary>The weight that is 1 if the generator has seen a function under a tag.</summary>
    public static int Licence(string tag, string function) => (int)(Join(Join(Hash(tag), Hash(function)), 7) % Size);

    /// <summary>The natural logs of the chances of true and of false.</summary>
    public static (float True, float False) Predict(ReadOnlySpan<float> weights, ReadOnlySpan<int> features)
    {
        float sum = 0;
        foreach (int feature in features)
        {
            sum += weights[feature];
        }

        float logTrue = -MathF.Log(1 + MathF.Exp(-Math.Clamp(sum, -20, 20)));
        return (logTrue, logTrue - Math.Clamp(sum, -20, 20));
    }

    /// <summary>One step of AdaGrad.</summary>
    public static void Learn(float[] weights, float[] squares, ReadOnlySpan<int> features, bool outcome)
    {
        float error = (outcome ? 1 : 0) - MathF.Exp(Predict(weights, features).True);
        foreach (int feature in features)
        {
            weights[feature] += 0.3f * error / MathF.Sqrt(1 + (squares[feature] += error * error));
        }
    }

    private static ulong Hash(string text) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(text.AsSpan()));

    private static ulong Join(ulong first, ulong second) => SeededRandom.Mix((first * 31) + second);

    private static void Fill(Span<int> features, params ReadOnlySpan<ulong> hashes)
    {
        for (int i = 0; i < hashes.Length; i++)
        {
            features[i] = (int)(hashes[i] % Size);
        }
    }
}
