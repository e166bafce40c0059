using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Adaptation;

/// <summary>
/// Rows of four strings in ordinal order of the first, mapped or in memory. Sections: where each string starts, and the strings in UTF-16.
/// </summary>
internal sealed class TextTable : IDisposable
{
    private const int Width = 4;

    private static readonly PartFormat Format = new("text-table", 1, Sections: 2);

    private readonly MappedPart? _part;
    private readonly int[] _starts = [];
    private readonly string _text = "";

    public TextTable(string path) => _part = new MappedPart(path, Format);

    /// <summary>Rows with the same key keep their order.</summary>
    public TextTable(IEnumerable<string[]> rows)
    {
        string[] cells = [.. rows.OrderBy(row => row[0], StringComparer.Ordinal).SelectMany(row => row)];
        _starts = new int[cells.Length + 1];
        for (int cell = 0; cell < cells.Length; cell++)
        {
            _starts[cell + 1] = checked(_starts[cell] + cells[cell].Length);
        }

        _text = string.Concat(cells);
    }

    public int Count => Starts.Length / Width;

    private ReadOnlySpan<int> Starts => _part is null ? _starts : _part.Section<int>(0);

    private ReadOnlySpan<char> Text => _part is null ? _text : _part.Section<char>(1);

    /// <summary>A cell, which is empty beyond the last row.</summary>
    public ReadOnlySpan<char> this[int row, int column] =>
        row < Count ? Text[Starts[(Width * row) + column]..Starts[(Width * row) + column + 1]] : [];

    /// <summary>The first row whose key is not before this one. If any key starts with it, that row's does.</summary>
    public int Seek(ReadOnlySpan<char> key, int from = 0)
    {
        ReadOnlySpan<int> starts = Starts;
        ReadOnlySpan<char> text = Text;
        for (int end = Count; from < end; )
        {
            int middle = (from + end) >>> 1;
            (from, end) =
                text[starts[Width * middle]..starts[(Width * middle) + 1]].SequenceCompareTo(key) < 0
                    ? (middle + 1, end)
                    : (from, middle);
        }

        return from;
    }

    public void Write(string path)
    {
        using var part = new PartWriter(path, Format);
        part.WriteSection(Starts);
        part.WriteSection(Text);
    }

    public void Dispose() => _part?.Dispose();
}
