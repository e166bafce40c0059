using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Models.Lexicons;

/// <summary>
/// A mapped table from source phrases to their translations, which is read in place. Every system keeps its phrases,
/// words or rules in one. Threads share it.
/// <para>
/// Its four sections are the entries, their <see cref="PhraseIndex"/>, the distinct reordering scores, and a
/// <see cref="Header"/>. An entry is a list of source words, the number of translations, and for each its length in
/// bytes and a <see cref="PhraseRecord"/>. All those numbers are <see cref="Varint"/>s.
/// </para>
/// <para>
/// To look a phrase up, <see cref="Find(ReadOnlySpan{int})"/> its entry's offset, <see cref="OpenEntry"/> that, and
/// then <see cref="Read"/> each translation.
/// </para>
/// </summary>
internal sealed unsafe class PhraseTable : IDisposable
{
    /// <summary>The offset that stands for a phrase that the table lacks.</summary>
    public const long NoEntry = 0;

    /// <summary>No entry starts at offset 0, so that a free slot of the index can be all zeros.</summary>
    public const int FirstEntry = 1;

    private const int EntriesSection = 0;
    private const int IndexSection = 1;
    private const int ReorderingsSection = 2;
    private const int HeaderSection = 3;

    private readonly MappedPart _part;

    // In a table from WithEntries, this keeps the memory behind the pointers alive. Otherwise it is null.
    private readonly SliceMemory? _sliceMemory;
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
        _entries = part.Pointer<byte>(EntriesSection);
        _entryBytes = part.Count<byte>(EntriesSection);
        _slots = part.Pointer<ulong>(IndexSection);
        _slotCount = (ulong)part.Count<ulong>(IndexSection);
        _reorderings = part.Pointer<ReorderingScores>(ReorderingsSection);
        Header header = part.Section<Header>(HeaderSection)[0];
        Layout = header.Layout;
        MaxSourceLength = header.MaxSourceLength;
    }

    /// <summary>A table that has these entries in place of the part's own, and a new index of them.</summary>
    private PhraseTable(MappedPart part, Block<byte> entries)
        : this(part)
    {
        _entries = entries.Pointer;
        _entryBytes = entries.Length;
        var index = new PhraseIndexBuilder(area: null);
        long offset = FirstEntry;
        while (offset < _entryBytes)
        {
            int length = EntryBytes(offset, out ulong hash).Length;
            index.Add(hash, offset);
            offset += length;
        }

        Block<ulong> slots = index.Build();
        _slots = slots.Pointer;
        _slotCount = (ulong)slots.Length;
        _sliceMemory = new SliceMemory(entries, slots);
    }

    public static PartFormat Format { get; } = new("phrase-table", 1, Sections: 4);

    /// <summary>How many scores each translation has.</summary>
    public int ScoreCount => Layout.Count;

    /// <summary>The number of words in the longest source phrase.</summary>
    public int MaxSourceLength { get; }

    public ScoreLayout Layout { get; }

    /// <summary>The distinct reordering scores, which records refer to by index.</summary>
    public ReadOnlySpan<ReorderingScores> Reorderings => _part.Section<ReorderingScores>(ReorderingsSection);

    /// <summary>
    /// A table with this one's layout and reordering scores, and other entries, such as partitions send for one batch.
    /// It is valid as long as this one is, and needs no disposal.
    /// </summary>
    /// <param name="runs">Each is the bytes of some whole entries.</param>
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

    /// <summary>The bytes of the entry at an offset, or none at the table's end, and the hash of its source.</summary>
    public ReadOnlySpan<byte> EntryBytes(long offset, out ulong hash)
    {
        hash = PhraseHash.Empty;
        if (offset == _entryBytes)
        {
            return [];
        }

        byte* start = _entries + offset;
        byte* at = start;
        int sourceLength = Varint.Read(ref at);
        for (int word = 0; word < sourceLength; word++)
        {
            hash = PhraseHash.Extend(hash, Varint.Read(ref at));
        }

        int recordCount = Varint.Read(ref at);
        for (int record = 0; record < recordCount; record++)
        {
            int recordBytes = Varint.Read(ref at);
            at += recordBytes;
        }

        return new ReadOnlySpan<byte>(start, (int)(at - start));
    }

    /// <summary>Starts loading the slot that finding a phrase with this hash will read first.</summary>
    public void Prefetch(ulong hash)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(_slots + PhraseIndex.HomeSlot(hash, _slotCount));
        }
    }

    /// <summary>
    /// Starts loading the entry that a phrase with this hash probably has. It reads the index, so it should come some
    /// time after <see cref="Prefetch"/>.
    /// </summary>
    public void PrefetchEntry(ulong hash)
    {
        ulong slot = PhraseIndex.HomeSlot(hash, _slotCount);
        while (Sse.IsSupported && _slots[slot] != PhraseIndex.FreeSlot)
        {
            if (PhraseIndex.MayBeFor(_slots[slot], hash))
            {
                Sse.Prefetch0(_entries + PhraseIndex.OffsetIn(_slots[slot]));
                return;
            }

            slot = PhraseIndex.NextSlot(slot, _slotCount);
        }
    }

    /// <summary>
    /// Starts loading all the translations of an open entry. Each one's length must be read to find the next, so
    /// without this their cache misses would come one after another.
    /// </summary>
    public void PrefetchTranslations(long firstOffset, int count)
    {
        const int CacheLineBytes = 64;
        const int TypicalRecordBytes = 24;
        int lineCount = ((count * TypicalRecordBytes) + CacheLineBytes - 1) / CacheLineBytes;

        // The first line is being read already. Prefetching past the end of the table is harmless.
        for (int line = 1; Sse.IsSupported && line <= lineCount; line++)
        {
            Sse.Prefetch0(_entries + firstOffset + (line * CacheLineBytes));
        }
    }

    /// <summary>
    /// The offset of the entry of a phrase with this <see cref="PhraseHash"/>, or <see cref="NoEntry"/>.
    /// </summary>
    public long Find(ulong hash, ReadOnlySpan<int> source)
    {
        ulong slot = PhraseIndex.HomeSlot(hash, _slotCount);
        while (_slots[slot] != PhraseIndex.FreeSlot)
        {
            ulong content = _slots[slot];
            long offset = PhraseIndex.OffsetIn(content);
            if (PhraseIndex.MayBeFor(content, hash) && HasSource(_entries + offset, source))
            {
                return offset;
            }

            slot = PhraseIndex.NextSlot(slot, _slotCount);
        }

        return NoEntry;
    }

    /// <summary>The offset of a source phrase's entry, or <see cref="NoEntry"/>.</summary>
    public long Find(ReadOnlySpan<int> source) => Find(PhraseHash.Of(source), source);

    /// <summary>Moves an entry's offset to its first translation, and returns how many it has.</summary>
    public int OpenEntry(ref long offset)
    {
        byte* at = _entries + offset;
        Varint.SkipList(ref at);
        int count = Varint.Read(ref at);
        offset = at - _entries;
        return count;
    }

    /// <summary>Reads the translation at an offset, and moves the offset to the next one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PhraseRecord Read(scoped ref long offset)
    {
        byte* at = _entries + offset;
        int recordBytes = Varint.Read(ref at);
        offset = at - _entries + recordBytes;
        return new PhraseRecord(at, Layout, _reorderings);
    }

    /// <summary>Reads the translation at an offset.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PhraseRecord ReadAt(long offset) => Read(ref offset);

    public void Dispose()
    {
        // A slice only borrows the part.
        if (_sliceMemory is null)
        {
            _part.Dispose();
        }
    }

    private static bool HasSource(byte* entry, ReadOnlySpan<int> source)
    {
        byte* at = entry;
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

    /// <summary>The table's last section, which is stored as it is laid out: three integers.</summary>
    internal readonly record struct Header(ScoreLayout Layout, int MaxSourceLength);

    private sealed record SliceMemory(Block<byte> Entries, Block<ulong> Slots);
}
