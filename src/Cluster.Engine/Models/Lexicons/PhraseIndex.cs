namespace Cluster.Engine.Models.Lexicons;

/// <summary>
/// The layout of a <see cref="PhraseTable"/>'s index, which is a hash table with linear probing. The high bits of a
/// source phrase's hash choose its first slot. A slot holds the hash's low 24 bits above the 40-bit offset of the
/// phrase's entry, so a probe can pass over almost every other phrase without reading its entry.
/// </summary>
internal static class PhraseIndex
{
    /// <summary>A slot that is in use is never 0, because no entry lies at offset 0.</summary>
    public const ulong FreeSlot = 0;

    private const int OffsetBits = 40;
    private const ulong OffsetMask = (1UL << OffsetBits) - 1;

    /// <summary>
    /// The first slot to probe. It scales the hash to the number of slots, which is faster than dividing.
    /// </summary>
    public static ulong HomeSlot(ulong hash, ulong slotCount) => Math.BigMul(hash, slotCount, out _);

    public static ulong NextSlot(ulong slot, ulong slotCount) => slot + 1 == slotCount ? 0 : slot + 1;

    /// <summary>The content of a slot.</summary>
    public static ulong Pack(ulong hash, long offset) => (hash << OffsetBits) | (ulong)offset;

    /// <summary>Whether a slot's content has the bits of this hash.</summary>
    public static bool MayBeFor(ulong content, ulong hash) => (content & ~OffsetMask) == hash << OffsetBits;

    public static long OffsetIn(ulong content) => (long)(content & OffsetMask);
}
