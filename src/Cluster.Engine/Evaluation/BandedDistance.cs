namespace Cluster.Engine.Evaluation;

/// <summary>
/// The edit distance from hypotheses of one length to a reference, within a band around the table's diagonal.
/// The band's width and the order in which ties are broken are sacreBLEU's, since both show in TER.
/// </summary>
internal sealed class BandedDistance
{
    private const int HalfWidth = 25;
    private const int Unreachable = int.MaxValue / 2;

    private readonly ulong[] _reference;
    private readonly int[] _firstColumns;
    private readonly int[][] _rows;

    public BandedDistance(int length, ulong[] reference)
    {
        _reference = reference;
        _firstColumns = new int[length + 1];
        _rows = new int[length + 1][];
        _rows[0] = [.. Enumerable.Range(0, reference.Length + 1)];
        double slope = (double)reference.Length / length;
        int half = slope / 2 > HalfWidth ? (int)Math.Ceiling((slope / 2) + HalfWidth) : HalfWidth;
        for (int row = 1; row <= length; row++)
        {
            int diagonal = (int)(row * slope);
            _firstColumns[row] = Math.Max(0, diagonal - half);
            _rows[row] = new int[
                (row == length ? reference.Length + 1 : Math.Min(reference.Length + 1, diagonal + half))
                    - _firstColumns[row]
            ];
        }
    }

    /// <summary>Measures a hypothesis whose first <paramref name="unchanged"/> words are those of the last one measured.</summary>
    public int Measure(ReadOnlySpan<ulong> words, int unchanged)
    {
        for (int row = unchanged + 1; row <= words.Length; row++)
        {
            int[] cells = _rows[row];
            for (int i = 0, column = _firstColumns[row], left = Unreachable; i < cells.Length; i++, column++)
            {
                int cost = Math.Min(left, Cell(row - 1, column)) + 1;
                left = cells[i] = column == 0 ? cost : Math.Min(cost, Diagonal(words, row, column));
            }
        }

        return _rows[^1][^1];
    }

    /// <summary>
    /// Follows the best path of the hypothesis last measured. It marks the words of both sides that are not matched,
    /// and gives each reference word the hypothesis word that it stands at or after, or -1.
    /// </summary>
    public void Trace(ReadOnlySpan<ulong> words, Span<bool> wrong, Span<bool> missed, Span<int> partners)
    {
        for (int row = words.Length, column = _reference.Length; row > 0 || column > 0; )
        {
            if (row > 0 && column > 0 && Cell(row, column) == Diagonal(words, row, column))
            {
                partners[--column] = --row;
                wrong[row] = missed[column] = words[row] != _reference[column];
            }
            else if (row > 0 && Cell(row, column) == Cell(row - 1, column) + 1)
            {
                wrong[--row] = true;
            }
            else
            {
                partners[--column] = row - 1;
                missed[column] = true;
            }
        }
    }

    private int Diagonal(ReadOnlySpan<ulong> words, int row, int column) =>
        Cell(row - 1, column - 1) + (words[row - 1] == _reference[column - 1] ? 0 : 1);

    private int Cell(int row, int column) =>
        (uint)(column - _firstColumns[row]) < (uint)_rows[row].Length
            ? _rows[row][column - _firstColumns[row]]
            : Unreachable;
}
