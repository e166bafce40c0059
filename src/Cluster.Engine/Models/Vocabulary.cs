using System.Numerics;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Models;

/// <summary>
/// A mapped two-way table of words and their ids. The first three ids are markers that no text can spell, so a literal
/// <c>&lt;s&gt;</c> is an ordinary word.
/// </summary>
internal sealed class Vocabulary(string path) : IDisposable
{
    public const int Unknown = 0;
    public const int SentenceStart = 1;
    public const int SentenceEnd = 2;
    public const int FirstWord = 3;

    // Where each word starts among the characters, with one more to end the last word.
    private const int StartsSection = 0;

    // All the words end to end, in UTF-16.
    private const int CharactersSection = 1;

    // A hash table of ids with linear probing. Its size is a power of two, and an empty slot holds Unknown.
    private const int SlotsSection = 2;

    private const ulong FnvOffsetBasis = 0xCBF29CE484222325;
    private const ulong FnvPrime = 0x100000001B3;

    private static readonly PartFormat Format = new("vocabulary", Version: 1, Sections: 3);

    private readonly MappedPart _part = new(path, Format);

    /// <summary>The number of ids, markers included.</summary>
    public int Count => (int)_part.Count<int>(StartsSection) - 1;

    public ReadOnlySpan<char> this[int id]
    {
        get
        {
            ReadOnlySpan<int> starts = _part.Section<int>(StartsSection);
            return _part.Section<char>(CharactersSection)[starts[id]..starts[id + 1]];
        }
    }

    public static void Write(string path, VocabularyBuilder words)
    {
        int[] starts = new int[words.Count + 1];
        int[] slots = new int[BitOperations.RoundUpToPowerOf2((uint)words.Count * 2)];
        for (int id = FirstWord; id < words.Count; id++)
        {
            starts[id + 1] = checked(starts[id] + words[id].Length);
            int slot = Hash(words[id]) & (slots.Length - 1);
            while (slots[slot] != Unknown)
            {
                slot = (slot + 1) & (slots.Length - 1);
            }

            slots[slot] = id;
        }

        using var part = new PartWriter(path, Format);
        part.WriteSection<int>(starts);
        for (int id = FirstWord; id < words.Count; id++)
        {
            part.Append<char>(words[id]);
        }

        part.EndSection();
        part.WriteSection<int>(slots);
    }

    /// <summary>The word's id, or <see cref="Unknown"/>.</summary>
    public int Find(ReadOnlySpan<char> word)
    {
        ReadOnlySpan<int> slots = _part.Section<int>(SlotsSection);
        int slot = Hash(word) & (slots.Length - 1);
        while (slots[slot] != Unknown && !word.SequenceEqual(this[slots[slot]]))
        {
            slot = (slot + 1) & (slots.Length - 1);
        }

        return slots[slot];
    }

    public void Dispose() => _part.Dispose();

    // Part of the format: FNV-1a over UTF-16 units, then mixed.
    private static int Hash(ReadOnlySpan<char> word)
    {
        ulong hash = FnvOffsetBasis;
        foreach (char c in word)
        {
            hash = (hash ^ c) * FnvPrime;
        }

        return (int)SeededRandom.Mix(hash);
    }
}
