namespace Cluster.Node.Cli;

/// <summary>
/// Rows of text in aligned columns, with no borders, so that scripts can split them. A row's last cell does not widen
/// its column, so a row of one cell can be a whole sentence under the table.
/// </summary>
internal sealed class ColumnTable
{
    private const int Gap = 2;

    private readonly List<string[]> _rows = [];

    /// <summary>Starts a table with its first row.</summary>
    public ColumnTable(params string[] firstRow)
    {
        AddRow(firstRow);
    }

    public void AddRow(params string[] cells) => _rows.Add(cells);

    public IEnumerable<string> Lines()
    {
        int[] widths = ColumnWidths();
        foreach (string[] row in _rows)
        {
            string line = string.Concat(row.Select((cell, column) => cell.PadRight(widths[column])));
            yield return Terminal.WithoutControlCharacters(line.TrimEnd());
        }
    }

    private int[] ColumnWidths()
    {
        int[] widths = new int[_rows.Max(row => row.Length)];
        foreach (string[] row in _rows)
        {
            for (int column = 0; column < row.Length - 1; column++)
            {
                widths[column] = Math.Max(widths[column], row[column].Length + Gap);
            }
        }

        return widths;
    }
}
