using System.Numerics;
using System.Text;

namespace Cluster.Engine.Learning.Analysis.Storage;

/// <summary>
/// Collects the entries of an <see cref="AnalyserLexicon"/> from any thread, and lays them out as that class describes.
/// The result depends only on the set of entries, and not on the order in which they came.
/// </summary>
internal sealed class AnalyserLexiconBuilder
{
    private readonly Dictionary<ulong, Value> _entries = [];

    /// <summary>Adds an entry that says nothing more than that it is there.</summary>
    public void Add(ulong key) => AddNumber(key, 1);

    /// <summary>Adds a number, which must fit in <see cref="AnalyserLexicon.ValueMask"/>.</summary>
    public void AddNumber(ulong key, int number) => Set(key, new Value(number, Text: null));

    public void AddText(ulong key, string text) => Set(key, new Value(Number: 0, text));

    public void AddList(EntryKind kind, ReadOnlySpan<char> name, IEnumerable<string> items) =>
        AddText(AnalyserLexicon.Key(kind, name), string.Join(AnalyserLexicon.ListSeparator, items));

    public AnalyserLexicon Build()
    {
        // At least a third of the slots stay empty, so that probes are short and always end.
        ulong[] table = new ulong[BitOperations.RoundUpToPowerOf2((uint)(_entries.Count * 3L / 2) + 2)];
        int mask = table.Length - 1;
        var pool = new TextPool();
        foreach ((ulong key, Value value) in _entries.OrderBy(entry => entry.Key))
        {
            int slot = (int)key & mask;
            while (table[slot] != 0)
            {
                slot = (slot + 1) & mask;
            }

            int number = value.Text is null ? value.Number : pool.OffsetOf(value.Text);
            table[slot] = (key & ~AnalyserLexicon.ValueMask) | (uint)number;
        }

        return new AnalyserLexicon(new ArrayOrSection<ulong>(table), new ArrayOrSection<char>(pool.ToArray()));
    }

    private void Set(ulong key, Value value)
    {
        lock (_entries)
        {
            _entries[key] = value;
        }
    }

    /// <summary>A text, or a number if the text is null.</summary>
    private readonly record struct Value(int Number, string? Text);

    /// <summary>Holds each distinct text once, after two characters that give its length.</summary>
    private sealed class TextPool
    {
        private readonly StringBuilder _characters = new();
        private readonly Dictionary<string, int> _offsets = new(StringComparer.Ordinal);

        public int OffsetOf(string text)
        {
            if (!_offsets.TryGetValue(text, out int offset))
            {
                _characters.Append((char)(text.Length >> 16)).Append((char)text.Length);
                offset = _characters.Length;
                _characters.Append(text);
                _offsets[text] = offset;
            }

            return offset;
        }

        public char[] ToArray() => _characters.ToString().ToCharArray();
    }
}
