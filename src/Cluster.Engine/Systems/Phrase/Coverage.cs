using System.Numerics;
using System.Runtime.CompilerServices;
using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// The source words that a hypothesis has translated, and where its last phrase lies. That is all that the source side
/// contributes to the hypothesis's future. Every word before the first gap is covered, and the distortion limit keeps
/// the other covered words close to that gap, so 64 bits hold the coverage of a sentence of any length.
/// </summary>
/// <param name="Window">Bit k says that word <paramref name="FirstGap"/> + k is covered.</param>
/// <param name="FirstGap">The first word that is not covered.</param>
/// <param name="EndOffset">The position after the last phrase, counted from <paramref name="FirstGap"/>.</param>
/// <param name="SwapOffset">
/// The start of the last phrase, counted likewise, if the word before it is free so that a swap may follow. Otherwise
/// it is 0, which lets more hypotheses recombine.
/// </param>
internal readonly record struct Coverage(uint Window, ushort FirstGap, sbyte EndOffset, byte SwapOffset)
{
    /// <summary>The number of bits in <see cref="Window"/>.</summary>
    public const int WindowSize = 32;

    /// <summary>The position after the last phrase.</summary>
    public int End => FirstGap + EndOffset;

    /// <summary>All four fields as one number, for hashing and comparing.</summary>
    public ulong Bits => Unsafe.BitCast<Coverage, ulong>(this);

    /// <summary>Whether the next phrase can be swapped with the last one.</summary>
    public bool AllowsSwap => SwapOffset > 0;

    /// <summary>Whether the next phrase can follow the last one directly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool AllowsMonotone(int sentenceLength) =>
        EndOffset >= 0 && End < sentenceLength && ((Window >> EndOffset) & 1) == 0;

    /// <summary>The orientation of a next phrase that is reached by this jump and ends at this position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Orientation OrientationOfNext(int jumpLength, int end)
    {
        if (jumpLength == 0)
        {
            return Orientation.Monotone;
        }

        return end == FirstGap + SwapOffset ? Orientation.Swap : Orientation.Discontinuous;
    }

    /// <summary>The coverage after a next phrase, whose words must all be free.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Coverage With(int start, int end)
    {
        int startOffset = start - FirstGap;
        ulong phraseBits = ((1UL << (end - start)) - 1) << startOffset;
        ulong covered = Window | phraseBits;
        int gapAdvance = BitOperations.TrailingZeroCount(~covered);
        bool previousWordIsFree = startOffset > 0 && ((Window >> (startOffset - 1)) & 1) == 0;
        return new Coverage(
            Window: (uint)(covered >> gapAdvance),
            FirstGap: (ushort)(FirstGap + gapAdvance),
            EndOffset: (sbyte)(end - FirstGap - gapAdvance),
            SwapOffset: (byte)(previousWordIsFree ? startOffset : 0)
        );
    }

    /// <summary>
    /// The least total length of the jumps that finishing the sentence takes: back to the first gap, and then forward
    /// over every covered word that has a free word somewhere after it. It is at most twice the window's size.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int UnavoidableJumps(int sentenceLength)
    {
        int wordsFromGap = sentenceLength - FirstGap;
        uint inSentence = wordsFromGap >= WindowSize ? uint.MaxValue : (1u << wordsFromGap) - 1;
        uint free = ~Window & inSentence;
        uint upToLastFree = (uint)((1UL << (WindowSize - BitOperations.LeadingZeroCount(free))) - 1);
        int forward = BitOperations.PopCount(Window & upToLastFree);
        int back = wordsFromGap == 0 ? 0 : Math.Abs((int)EndOffset);
        return back + forward;
    }
}
