using Cluster.Engine.Learning.Analysis.FeatureExtraction;

namespace Cluster.Engine.Learning.Analysis.Storage;

/// <summary>
/// Everything that an analyser stores apart from its weights: a hash table from 64-bit keys to numbers, texts or lists.
/// <see cref="EntryKind"/> lists what is in it, and <see cref="AnalyserLexiconBuilder"/> makes it.
/// <para>
/// The table is probed linearly from the low bits of the key. A slot holds the high bits of its key above a value, or 0
/// if it is empty. The value of a text is its offset in a pool of characters, where the two characters before it hold
/// the high and the low half of its length.
/// </para>
/// </summary>
internal sealed class AnalyserLexicon(ArrayOrSection<ulong> slots, ArrayOrSection<char> pool)
{
    /// <summary>The bits of a slot that hold its value.</summary>
    public const ulong ValueMask = (1 << 28) - 1;

    /// <summary>A list is stored as one text, with this between its items.</summary>
    public const char ListSeparator = '\n';

    /// <summary>The table, whose length is a power of two.</summary>
    public ReadOnlySpan<ulong> Slots => slots.Span;

    public ReadOnlySpan<char> Pool => pool.Span;

    public static ulong Key(EntryKind kind, ReadOnlySpan<char> name) => FeatureHash.Of((ulong)kind << 32, name);

    public bool Contains(ulong key) => Number(key) > 0;

    /// <summary>The key's number, or 0 if it has none.</summary>
    public int Number(ulong key)
    {
        ReadOnlySpan<ulong> table = Slots;
        int mask = table.Length - 1;
        int slot = (int)key & mask;
        while (table[slot] != 0 && (table[slot] & ~ValueMask) != (key & ~ValueMask))
        {
            slot = (slot + 1) & mask;
        }

        return (int)(table[slot] & ValueMask);
    }

    /// <summary>The key's text, which is empty if it has none.</summary>
    public ReadOnlySpan<char> Text(ulong key)
    {
        int offset = Number(key);
        if (offset == 0)
        {
            return [];
        }

        ReadOnlySpan<char> characters = Pool;
        int length = (characters[offset - 2] << 16) | characters[offset - 1];
        return characters.Slice(offset, length);
    }

    /// <summary>An entry's list, which is empty if there is no such entry.</summary>
    public string[] List(EntryKind kind, ReadOnlySpan<char> name) =>
        Text(Key(kind, name)).ToString().Split(ListSeparator, StringSplitOptions.RemoveEmptyEntries);
}
