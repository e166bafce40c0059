using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Models.Lexicons;

/// <summary>
/// Collects where each source phrase's entry lies, and then lays that out as a <see cref="PhraseIndex"/>.
/// </summary>
/// <param name="area">Where its memory comes from under a budget, or null for the heap.</param>
internal sealed class PhraseIndexBuilder(IBlockArea? area)
{
    private const int EntriesPerBlock = 1 << 12;

    private readonly BlockList<Entry> _entries = new(EntriesPerBlock, area);

    /// <summary>Adds the offset of an entry, under the <see cref="PhraseHash"/> of its source.</summary>
    public void Add(ulong hash, long offset) => _entries.Add(new Entry(hash, offset));

    /// <summary>The index's slots. A third of them, and at least one, stay free, so every probe ends soon.</summary>
    public Block<ulong> Build()
    {
        int slotCount = checked((int)(_entries.Count * 3L / 2) + 1);
        var slots = new Block<ulong>(slotCount, area);
        for (int i = 0; i < _entries.Count; i++)
        {
            Entry entry = _entries[i];
            ulong slot = PhraseIndex.HomeSlot(entry.Hash, (ulong)slotCount);
            while (slots[(int)slot] != PhraseIndex.FreeSlot)
            {
                slot = PhraseIndex.NextSlot(slot, (ulong)slotCount);
            }

            slots[(int)slot] = PhraseIndex.Pack(entry.Hash, entry.Offset);
        }

        return slots;
    }

    private readonly record struct Entry(ulong Hash, long Offset);
}
