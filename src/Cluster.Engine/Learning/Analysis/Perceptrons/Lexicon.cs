using System.Numerics;
using System.Text;

namespace Cluster.Engine.Learning.Analysis.Perceptrons;

/// <summary>What an entry of the <see cref="Lexicon"/> says. Stored analysers depend on the numbers.</summary>
internal enum Entry
{
    Setting = 1,
    Labels = 2,
    TagHint = 3,
    PennHint = 4,
    TagsOfWord = 5,
    TokenRun = 6,
    BundlesOfTag = 7,
    Lemma = 8,
    Form = 9,
    Paradigm = 10,
    Alike = 11,
    Known = 12,
}

/// <summary>
/// Everything of an analyser but its weights: an open-addressed table from hashed keys to numbers or text.
/// A slot holds the high bits of its key and a value, which for text is its place in a pool, after its length.
/// </summary>
internal sealed class Lexicon(Flat<ulong> slots, Flat<char> pool)
{
    public const int ValueBits = 28;

    private const ulong ValueMask = (1 << ValueBits) - 1;

    public Flat<ulong> Slots => slots;

    public Flat<char> Pool => pool;

    public static ulong Key(Entry entry, ReadOnlySpan<char> name) => Features.Hash((ulong)entry << 32, name);

    /// <summary>The key's number, which is positive, or 0.</summary>
    public int Number(ulong key)
    {
        ReadOnlySpan<ulong> table = slots.Span;
        int slot = (int)key & (table.Length - 1);
        while (table[slot] != 0 && (table[slot] ^ key) > ValueMask)
        {
            slot = (slot + 1) & (table.Length - 1);
        }

        return (int)(table[slot] & ValueMask);
    }

    /// <summary>The key's text, or none.</summary>
    public ReadOnlySpan<char> Text(ulong key) =>
        Number(key) is > 0 and int at ? pool.Span.Slice(at, (pool.Span[at - 2] << 16) | pool.Span[at - 1]) : [];

    public string[] List(Entry entry, ReadOnlySpan<char> name) =>
        Text(Key(entry, name)).ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Collects entries from any thread. The table depends only on the set of them.</summary>
    public sealed class Builder
    {
        private readonly Dictionary<ulong, (int Number, string? Text)> _entries = [];

        public void Add(ulong key, int number) => Add(key, (number, null));

        public void Add(ulong key, string text) => Add(key, (0, text));

        public void Add(Entry entry, ReadOnlySpan<char> name, IEnumerable<string> list) =>
            Add(Key(entry, name), string.Join('\n', list));

        public Lexicon Build()
        {
            ulong[] table = new ulong[BitOperations.RoundUpToPowerOf2((uint)(_entries.Count * 3L / 2) + 2)];
            var text = new StringBuilder();
            Dictionary<string, int> places = new(StringComparer.Ordinal);
            foreach ((ulong key, (int Number, string? Text) entry) in _entries.OrderBy(pair => pair.Key))
            {
                int value = entry.Number,
                    slot = (int)key & (table.Length - 1);
                if (entry.Text is not null && !places.TryGetValue(entry.Text, out value))
                {
                    places[entry.Text] = value = text.Append((char)(entry.Text.Length >> 16))
                        .Append((char)entry.Text.Length)
                        .Length;
                    text.Append(entry.Text);
                }

                while (table[slot] != 0)
                {
                    slot = (slot + 1) & (table.Length - 1);
                }

                table[slot] = (key & ~ValueMask) | (uint)value;
            }

            return new Lexicon(new(table), new(text.ToString().ToCharArray()));
        }

        private void Add(ulong key, (int, string?) entry)
        {
            lock (_entries)
            {
                _entries[key] = entry;
            }
        }
    }
}
