using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Adaptation;

/// <summary>
/// A read-only table of strings for binary search. A row has four cells, of which the first is its key, and the rows
/// are in ordinal order of their keys. The layout is the same whether the table is mapped from a part of a model or
/// built in memory for one job: all the cells end to end, and where each starts. Thread-safe.
/// </summary>
internal sealed class TextTable : IDisposable
{
    private const int CellsPerRow = 4;

    // Where each cell starts in the text, and where the last one ends.
    private const int StartsSection = 0;

    // The cells row by row, in UTF-16.
    private const int TextSection = 1;

    private static readonly PartFormat Format = new("text-table", Version: 1, Sections: 2);

    // A table has either a part, or the two fields after it.
    private readonly MappedPart? _part;
    private readonly int[] _starts = [];
    private readonly string _text = "";

    /// <summary>Maps a table that <see cref="Write"/> stored.</summary>
    public TextTable(string path) => _part = new MappedPart(path, Format);

    /// <summary>Builds a table in memory. Rows with the same key keep their order.</summary>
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

    /// <summary>The number of rows.</summary>
    public int Count => Starts.Length / CellsPerRow;

    private ReadOnlySpan<int> Starts => _part is null ? _starts : _part.Section<int>(StartsSection);

    private ReadOnlySpan<char> Text => _part is null ? _text : _part.Section<char>(TextSection);

    /// <summary>
    /// A cell. Beyond the last row it is empty, so any result of <see cref="Seek"/> can be looked at.
    /// </summary>
    public ReadOnlySpan<char> this[int row, int column]
    {
        get
        {
            if (row >= Count)
            {
                return [];
            }

            int cell = (CellsPerRow * row) + column;
            return Text[Starts[cell]..Starts[cell + 1]];
        }
    }

    /// <summary>
    /// The first row, at or after <paramref name="from"/>, whose key does not sort before the given one. If any key
    /// starts with the given one, that row's does.
    /// </summary>
    public int Seek(ReadOnlySpan<char> key, int from = 0)
    {
        ReadOnlySpan<int> starts = Starts;
        ReadOnlySpan<char> text = Text;
        int low = from;
        int high = Count;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            int keyCell = CellsPerRow * middle;
            if (text[starts[keyCell]..starts[keyCell + 1]].SequenceCompareTo(key) < 0)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    public void Write(string path)
    {
        using var part = new PartWriter(path, Format);
        part.WriteSection(Starts);
        part.WriteSection(Text);
    }

    public void Dispose() => _part?.Dispose();
}
