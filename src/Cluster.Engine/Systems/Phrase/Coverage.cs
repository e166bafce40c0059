using System.Numerics;
using System.Runtime.CompilerServices;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// The source words that a hypothesis has translated, and where its last phrase lies: all that the source side
/// contributes to its future. The distortion limit keeps every covered word after the first gap close to it,
/// so this is one machine word for a sentence of any length.
/// </summary>
/// <param name="Beyond">Bit k says that word <paramref name="FirstGap"/> + k is covered.</param>
/// <param name="FirstGap">The first word that is not covered.</param>
/// <param name="EndOffset">The position after the last phrase, less <paramref name="FirstGap"/>.</param>
/// <param name="SwapOffset">Likewise the last phrase's start if the word before it is free, so that a swap may follow, and otherwise 0.</param>
internal readonly record struct Coverage(uint Beyond, ushort FirstGap, sbyte EndOffset, byte SwapOffset)
{
    public int End => FirstGap + EndOffset;

    public ulong Bits => Unsafe.BitCast<Coverage, ulong>(this);

    /// <summary>The coverage after a phrase on free words from <paramref name="start"/> up to <paramref name="end"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Coverage With(int start, int end)
    {
        int offset = start - FirstGap;
        ulong covered = Beyond | (((1UL << (end - start)) - 1) << offset);
        int closed = BitOperations.TrailingZeroCount(~covered);
        bool canSwap = offset > 0 && ((Beyond >> (offset - 1)) & 1) == 0;
        return new Coverage(
            (uint)(covered >> closed),
            (ushort)(FirstGap + closed),
            (sbyte)(end - FirstGap - closed),
            (byte)(canSwap ? offset : 0)
        );
    }
}
