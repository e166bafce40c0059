using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Cluster.Engine.Models;

namespace Cluster.Engine.Lexicons;

/// <summary>
/// A mapped phrase lexicon. Sections: the entries; an open-addressed index whose slots hold the low 24 bits of a source
/// phrase's hash above the 40-bit offset of its entry; the distinct reordering scores; and three integers, the
/// <see cref="ScoreLayout"/> and the length of the longest source phrase.
/// <para>
/// An entry is the source words, the number of translations, and the translations, which <see cref="PhraseRecord"/>
/// describes. Counts and words are base-128 varints, and every list starts with its length.
/// </para>
/// </summary>
internal sealed unsafe class PhraseTable : IDisposable
{
    public const int OffsetBits = 40;

    private readonly MappedPart _part;
    private readonly byte* _entries;
    private readonly ulong* _slots;
    private readonly ulong _slotCount;
    private readonly ReorderingScores* _reorderings;
    private readonly ScoreLayout _layout;

    public PhraseTable(string path)
    {
        _part = new MappedPart(path, Format);
        _entries = _part.Pointer<byte>(0);
        _slots = _part.Pointer<ulong>(1);
        _slotCount = (ulong)_part.Count<ulong>(1);
        _reorderings = _part.Pointer<ReorderingScores>(2);
        _layout = new ScoreLayout(_part.Section<int>(3)[0], _part.Section<int>(3)[1]);
        MaxSourceLength = _part.Section<int>(3)[2];
    }

    public static PartFormat Format { get; } = new("phrase-table", 1, Sections: 4);

    public int ScoreCount => _layout.Count;

    public int MaxSourceLength { get; }

    public static ulong Home(ulong hash, ulong slotCount) => Math.BigMul(hash, slotCount, out _);

    public void Prefetch(ulong hash)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(_slots + Home(hash, _slotCount));
        }
    }

    /// <summary>Finds a source phrase by its <see cref="PhraseHash"/>. Returns its number of translations and the offset of the first.</summary>
    public int Find(ulong hash, ReadOnlySpan<int> source, out long first)
    {
        for (ulong slot = Home(hash, _slotCount); _slots[slot] != 0; slot = slot + 1 == _slotCount ? 0 : slot + 1)
        {
            ulong offset = _slots[slot] ^ (hash << OffsetBits);
            byte* at = _entries + offset;
            if (offset >> OffsetBits == 0 && Spells(ref at, source))
            {
                int count = Varint.Read(ref at);
                first = at - _entries;
                return count;
            }
        }

        first = 0;
        return 0;
    }

    /// <summary>Reads the translation at an offset, and moves the offset to the next one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PhraseRecord Read(ref long offset)
    {
        byte* at = _entries + offset;
        int length = Varint.Read(ref at);
        offset = at - _entries + length;
        return new PhraseRecord(at, _layout, _reorderings);
    }

    public void Dispose() => _part.Dispose();

    private static bool Spells(ref byte* at, ReadOnlySpan<int> source)
    {
        if (Varint.Read(ref at) != source.Length)
        {
            return false;
        }

        foreach (int word in source)
        {
            if (Varint.Read(ref at) != word)
            {
                return false;
            }
        }

        return true;
    }
}
