using System.IO.Hashing;
using System.Runtime.InteropServices;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// The binary features of the <see cref="OrderModel"/>. Each is a combination of facts about two units, and is hashed
/// to the index of its weight, so no dictionary of features is stored. Stored models depend on every detail of these
/// hashes.
/// </summary>
internal static class OrderFeatures
{
    /// <summary>The number of weights.</summary>
    public const int TableSize = 1 << 20;

    /// <summary>The number of features that <see cref="OfSourcePair"/> gives.</summary>
    public const int SourceCount = 8;

    /// <summary>The number of features that <see cref="OfTargetPair"/> gives.</summary>
    public const int TargetCount = 2;

    /// <summary>
    /// Stands for the function of a target predicate itself, when it is ordered among its dependents.
    /// </summary>
    public const string HeadFunction = "HEAD";

    /// <summary>Stands likewise for the hash of a source head's function.</summary>
    private const ulong HeadFunctionHash = 1;

    /// <summary>The hash of the feature that every source pair has.</summary>
    private const ulong Bias = 1;

    // Where a source pair lies in relation to its head.
    private const ulong BothAfterHead = 1;
    private const ulong BothBeforeHead = 2;
    private const ulong AroundHead = 3;

    // Salts, which keep apart the hashes of different features that are made of the same facts.
    private const ulong FunctionsSalt = 1;
    private const ulong FirstWordSalt = 2;
    private const ulong SecondWordSalt = 3;
    private const ulong DistanceSalt = 4;
    private const ulong TargetFunctionsSalt = 5;
    private const ulong TargetTagSalt = 6;
    private const ulong FunctionUnderTagSalt = 7;

    // Larger values count as these.
    private const int MostWordsBelow = 3;
    private const int MostDistance = 8;

    /// <summary>
    /// Hashes what the features read from each unit of a source sentence, so that it is done only once.
    /// </summary>
    public static UnitHashes[] HashUnits(FStructure source)
    {
        var hashes = new UnitHashes[source.Units.Length];
        for (int index = 0; index < hashes.Length; index++)
        {
            Unit unit = source[index];
            int wordsBelow = Math.Min(MostWordsBelow, source.LastUnder(index) - source.FirstUnder(index));
            ulong tagAndSize = Hash(unit.Word.Tag) + (ulong)wordsBelow;
            hashes[index] = new UnitHashes(Hash(unit.Function), tagAndSize, Hash(unit.Word.Form));
        }

        return hashes;
    }

    /// <summary>
    /// The features of two source units in the family of a head, given in source order. The question is whether their
    /// translations keep that order.
    /// </summary>
    public static void OfSourcePair(UnitHashes[] units, int head, int first, int second, Span<int> features)
    {
        ulong firstFunction = first == head ? HeadFunctionHash : units[first].Function;
        ulong secondFunction = second == head ? HeadFunctionHash : units[second].Function;
        ulong functions = Combine(firstFunction, secondFunction, SideOfHead(head, first, second));
        ulong tags = Combine(units[first].TagAndSize, units[second].TagAndSize);
        ulong distance = (ulong)Math.Min(MostDistance, second - first);
        ReadOnlySpan<ulong> hashes =
        [
            Bias,
            Combine(functions, FunctionsSalt),
            Combine(functions, tags),
            Combine(functions, units[head].TagAndSize, units[head].Function),
            Combine(functions, FirstWordSalt, units[first].Form),
            Combine(functions, SecondWordSalt, units[second].Form),
            Combine(units[first].Form, units[second].Form),
            Combine(tags, DistanceSalt, distance),
        ];
        ToIndexes(hashes, features);
    }

    /// <summary>
    /// The features of two different functions under a target predicate with some tag. They are the same whichever
    /// function is given first, and the question is whether the two come in the order that <see cref="IsAlphabetical"/>
    /// accepts.
    /// </summary>
    public static void OfTargetPair(string tag, string one, string other, Span<int> features)
    {
        ulong functions = IsAlphabetical(one, other)
            ? Combine(Hash(one), Hash(other))
            : Combine(Hash(other), Hash(one));
        ToIndexes([Combine(functions, TargetFunctionsSalt), Combine(functions, Hash(tag) + TargetTagSalt)], features);
    }

    public static bool IsAlphabetical(string earlier, string later) => string.CompareOrdinal(earlier, later) < 0;

    /// <summary>
    /// The index at which a model records whether a function occurs under a target predicate with some tag.
    /// </summary>
    public static int OfFunctionUnderTag(string tag, string function) =>
        IndexOf(Combine(Hash(tag), Hash(function), FunctionUnderTagSalt));

    private static ulong SideOfHead(int head, int first, int second)
    {
        if (first > head)
        {
            return BothAfterHead;
        }

        return second < head ? BothBeforeHead : AroundHead;
    }

    private static ulong Hash(string text) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(text.AsSpan()));

    /// <summary>The multiplier makes the order of the two matter.</summary>
    private static ulong Combine(ulong first, ulong second) => SeededRandom.Mix((first * 31) + second);

    private static ulong Combine(ulong first, ulong second, ulong third) => Combine(Combine(first, second), third);

    private static int IndexOf(ulong hash) => (int)(hash % TableSize);

    private static void ToIndexes(ReadOnlySpan<ulong> hashes, Span<int> features)
    {
        for (int i = 0; i < hashes.Length; i++)
        {
            features[i] = IndexOf(hashes[i]);
        }
    }

    /// <summary>
    /// The hashes of a source unit's function, of its tag with the size of its subtree, and of its word's form.
    /// </summary>
    internal readonly record struct UnitHashes(ulong Function, ulong TagAndSize, ulong Form);
}
