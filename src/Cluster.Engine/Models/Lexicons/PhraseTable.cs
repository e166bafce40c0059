using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Models.Lexicons;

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
    /// <summary>No entry starts at offset 0, so that an empty slot can be all zeros.</summary>
    public const int FirstEntry = 1;

    private const int OffsetBits = 40;

    private readonly MappedPart _part;
    private readonly object? _memory;
    private readonly byte* _entries;
    private readonly long _entryBytes;
    private readonly ulong* _slots;
    private readonly ulong _slotCount;
    private readonly ReorderingScores* _reorderings;

    public PhraseTable(string path)
        : this(new MappedPart(path, Format)) { }

    private PhraseTable(MappedPart part)
    {
        _part = part;
        _entries = part.Pointer<byte>(0);
        _entryBytes = part.Count<byte>(0);
        _slots = part.Pointer<ulong>(1);
        _slotCount = (ulong)part.Count<ulong>(1);
        _reorderings = part.Pointer<ReorderingScores>(2);
        Layout = new ScoreLayout(part.Section<int>(3)[0], part.Section<int>(3)[1]);
        MaxSourceLength = part.Section<int>(3)[2];
    }

    private PhraseTable(MappedPart part, Block<byte> entries)
        : this(part)
    {
        _entries = entries.Pointer;
        _entryBytes = entries.Length;
        var index = new BlockList<(ulong Hash, long Offset)>(1 << 12, null);
        for (long offset = FirstEntry; offset < _entryBytes; )
        {
            int length = Entry(offset, out ulong hash).Length;
            index.Add((hash, offset));
            offset += length;
        }

        Block<ulong> slots = BuildIndex(index, null);
        _slots = slots.Pointer;
        _slotCount = (ulong)slots.Length;
        _memory = (entries, slots);
    }

    public static PartFormat Format { get; } = new("phrase-table", 1, Sections: 4);

    public int ScoreCount => Layout.Count;

    public int MaxSourceLength { get; }

    public ScoreLayout Layout { get; }

    public ReadOnlySpan<ReorderingScores> Reorderings => _part.Section<ReorderingScores>(2);

    public static Block<ulong> BuildIndex(BlockList<(ulong Hash, long Offset)> entries, IBlockArea? area)
    {
        var slots = new Block<ulong>(checked((int)(entries.Count * 3L / 2) + 1), area);
        for (int entry = 0; entry < entries.Count; entry++)
        {
            (ulong hash, long offset) = entries[entry];
            int slot = (int)Home(hash, (ulong)slots.Length);
            while (slots[slot] != 0)
            {
                slot = slot + 1 == slots.Length ? 0 : slot + 1;
            }

            slots[slot] = (hash << OffsetBits) | (ulong)offset;
        }

        return slots;
    }

    /// <summary>A table with this one's layout and reordering scores, and other entries. It lasts as long as this one, and needs no disposal.</summary>
    public PhraseTable WithEntries(IReadOnlyCollection<byte[]> runs)
    {
        var entries = new Block<byte>(FirstEntry + runs.Sum(run => run.Length));
        Span<byte> free = entries.Span[FirstEntry..];
        foreach (byte[] run in runs)
        {
            run.CopyTo(free);
            free = free[run.Length..];
        }

        return new PhraseTable(_part, entries);
    }

    /// <summary>The bytes of the entry at an offset, which are none at the end of the table, and the hash of its source.</summary>
    public ReadOnlySpan<byte> Entry(long offset, out ulong hash)
    {
        hash = PhraseHash.Empty;
        if (offset == _entryBytes)
        {
            return [];
        }

        byte* at = _entries + offset;
        for (int words = Varint.Read(ref at); words > 0; words--)
        {
            hash = PhraseHash.Extend(hash, Varint.Read(ref at));
        }

        for (int records = Varint.Read(ref at); records > 0; records--)
        {
            int length = Varint.Read(ref at);
            at += length;
        }

        return new ReadOnlySpan<byte>(_entries + offset, (int)(at - _entries - offset));
    }

    public void Prefetch(ulong hash)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(_slots + Home(hash, _slotCount));
        }
    }

    /// <summary>The offset of a source phrase's entry, found by its <see cref="PhraseHash"/>, or 0.</summary>
    public long Find(ulong hash, ReadOnlySpan<int> source)
    {
        for (ulong slot = Home(hash, _slotCount); _slots[slot] != 0; slot = slot + 1 == _slotCount ? 0 : slot + 1)
        {
            ulong offset = _slots[slot] ^ (hash << OffsetBits);
            if (offset >> OffsetBits == 0 && Spells(_entries + offset, source))
            {
                return (long)offset;
            }
        }

        return 0;
    }

    public long Find(ReadOnlySpan<int> source) => Find(PhraseHash.Of(source), source);

    /// <summary>Moves an entry's offset to its first translation, and returns how many it has.</summary>
    public int Open(ref long offset)
    {
        byte* at = _entries + offset;
        for (int words = Varint.Read(ref at); words > 0; words--)
        {
            Varint.Read(ref at);
        }

        int count = Varint.Read(ref at);
        offset = at - _entries;
        return count;
    }

    /// <summary>Reads the translation at an offset, and moves the offset to the next one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PhraseRecord Read(ref long offset)
    {
        byte* at = _entries + offset;
        int length = Varint.Read(ref at);
        offset = at - _entries + length;
        return new PhraseRecord(at, Layout, _reorderings);
    }

    public void Dispose() => (_memory is null ? _part : null)?.Dispose();

    private static ulong Home(ulong hash, ulong slotCount) => Math.BigMul(hash, slotCount, out _);

    private static bool Spells(byte* at, ReadOnlySpan<int> source)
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
