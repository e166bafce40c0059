using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Cluster.Engine.Models.Partitions;

/// <summary>
/// A set of the sentences of one <see cref="SliceRequest"/>, with a bit for each of the 512 that it can have.
/// </summary>
internal readonly struct SentenceSet(Vector256<ulong> low, Vector256<ulong> high)
{
    private const int BitsPerLane = 64;
    private const int BitsPerHalf = 256;

    private readonly Vector256<ulong> _low = low;
    private readonly Vector256<ulong> _high = high;

    public static SentenceSet All => new(Vector256<ulong>.AllBitsSet, Vector256<ulong>.AllBitsSet);

    public bool IsEmpty
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (_low | _high) == Vector256<ulong>.Zero;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SentenceSet Intersect(in SentenceSet other) => new(_low & other._low, _high & other._high);

    public SentenceSet With(int sentence)
    {
        int lane = sentence % BitsPerHalf / BitsPerLane;
        Vector256<ulong> bit = Vector256<ulong>.Zero.WithElement(lane, 1UL << (sentence % BitsPerLane));
        return sentence < BitsPerHalf ? new SentenceSet(_low | bit, _high) : new SentenceSet(_low, _high | bit);
    }
}
