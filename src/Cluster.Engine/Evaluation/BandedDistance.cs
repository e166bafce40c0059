using System.Runtime.CompilerServices;

namespace Cluster.Engine.Evaluation;

/// <summary>
/// The word edit distance (Levenshtein's) from hypotheses of one length to a reference, for <see cref="ShiftSearch"/>.
/// <para>
/// The cell at a row and a column holds the distance between that many words of the hypothesis and that many of the
/// reference. Only a band around the table's diagonal is filled. The table is kept between calls, because a hypothesis
/// that starts as the last one did has the same first rows. The band's width and the order in which ties are broken are
/// sacreBLEU's, since both show in TER.
/// </para>
/// </summary>
internal sealed class BandedDistance
{
    private const int UsualHalfWidth = 25;

    // The distance outside the band. It can be added to without overflow.
    private const int Unreachable = int.MaxValue / 2;

    private readonly ulong[] _reference;

    // Each row's cells inside the band, and the column of the first of them.
    private readonly int[][] _rows;
    private readonly int[] _firstColumns;

    public BandedDistance(int hypothesisLength, ulong[] reference)
    {
        _reference = reference;
        int columns = reference.Length + 1;
        _firstColumns = new int[hypothesisLength + 1];
        _rows = new int[hypothesisLength + 1][];
        _rows[0] = [.. Enumerable.Range(0, columns)];

        // A steep diagonal needs a wider band, or the cells of neighbouring rows would not touch.
        double slope = (double)reference.Length / hypothesisLength;
        int halfWidth = slope / 2 > UsualHalfWidth ? (int)Math.Ceiling((slope / 2) + UsualHalfWidth) : UsualHalfWidth;
        for (int row = 1; row <= hypothesisLength; row++)
        {
            int diagonal = (int)(row * slope);
            int firstColumn = Math.Max(0, diagonal - halfWidth);
            int endColumn = row == hypothesisLength ? columns : Math.Min(columns, diagonal + halfWidth);
            _firstColumns[row] = firstColumn;
            _rows[row] = new int[endColumn - firstColumn];
        }
    }

    /// <summary>
    /// The distance of a hypothesis whose first <paramref name="unchanged"/> words are those of the last one measured.
    /// </summary>
    public int Measure(ReadOnlySpan<ulong> words, int unchanged)
    {
        for (int row = unchanged + 1; row <= words.Length; row++)
        {
            int[] cells = _rows[row];
            int firstColumn = _firstColumns[row];
            int cellToLeft = Unreachable;
            for (int i = 0; i < cells.Length; i++)
            {
                int column = firstColumn + i;
                int cost = Math.Min(cellToLeft, Cell(row - 1, column)) + 1;
                if (column > 0)
                {
                    cost = Math.Min(cost, CostOfPairing(words, row, column));
                }

                cells[i] = cost;
                cellToLeft = cost;
            }
        }

        return _rows[^1][^1];
    }

    /// <summary>Follows the cheapest path of the hypothesis last measured, back from its end.</summary>
    /// <param name="words">That hypothesis.</param>
    /// <param name="wrong">Gets, for each of its words, whether the path fails to match it.</param>
    /// <param name="missed">Gets the same for each word of the reference.</param>
    /// <param name="partners">
    /// Gets, for each word of the reference, the hypothesis word that it stands at or after, or -1 if it is before all.
    /// </param>
    public void Trace(ReadOnlySpan<ulong> words, Span<bool> wrong, Span<bool> missed, Span<int> partners)
    {
        int row = words.Length;
        int column = _reference.Length;
        while (row > 0 || column > 0)
        {
            if (row > 0 && column > 0 && Cell(row, column) == CostOfPairing(words, row, column))
            {
                // A match or a substitution.
                row--;
                column--;
                bool differ = words[row] != _reference[column];
                wrong[row] = differ;
                missed[column] = differ;
                partners[column] = row;
            }
            else if (row > 0 && Cell(row, column) == Cell(row - 1, column) + 1)
            {
                // A word of the hypothesis is deleted.
                row--;
                wrong[row] = true;
            }
            else
            {
                // A word of the reference is inserted.
                column--;
                missed[column] = true;
                partners[column] = row - 1;
            }
        }
    }

    /// <summary>
    /// The distance at a cell if its two last words are matched, or one is substituted for the other.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int CostOfPairing(ReadOnlySpan<ulong> words, int row, int column) =>
        Cell(row - 1, column - 1) + (words[row - 1] == _reference[column - 1] ? 0 : 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Cell(int row, int column)
    {
        int[] cells = _rows[row];
        int index = column - _firstColumns[row];
        return (uint)index < (uint)cells.Length ? cells[index] : Unreachable;
    }
}
