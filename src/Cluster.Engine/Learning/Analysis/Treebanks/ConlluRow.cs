namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>The ten columns of a line of CoNLL-U, by name. It refers to the line's text and copies nothing.</summary>
internal readonly ref struct ConlluRow
{
    public const int ColumnCount = 10;

    private readonly ReadOnlySpan<char> _text;
    private readonly ReadOnlySpan<Range> _columns;

    /// <summary>Splits a line, and refuses it unless it has ten columns, none of them empty.</summary>
    /// <param name="line">The line.</param>
    /// <param name="columns">Room for the ranges of the columns, which the row goes on using.</param>
    public ConlluRow(TreebankLine line, Span<Range> columns)
    {
        _text = line.Text;
        _columns = columns;
        int found = _text.Count('\t') + 1;
        if (found != ColumnCount)
        {
            throw line.Error(
                $"expected {ColumnCount} columns between tabs but found {found}. Write _ in an empty column."
            );
        }

        _text.Split(columns, '\t', StringSplitOptions.TrimEntries);
        for (int number = 1; number <= ColumnCount; number++)
        {
            if (Column(number).IsEmpty)
            {
                throw line.Error($"column {number} is empty. Write _ in an empty column.");
            }
        }
    }

    public ReadOnlySpan<char> Id => Column(1);

    public ReadOnlySpan<char> Form => Column(2);

    public ReadOnlySpan<char> Lemma => Column(3);

    public ReadOnlySpan<char> Tag => Column(4);

    public ReadOnlySpan<char> FineTag => Column(5);

    public ReadOnlySpan<char> Features => Column(6);

    public ReadOnlySpan<char> Head => Column(7);

    public ReadOnlySpan<char> Relation => Column(8);

    public bool SpaceAfter => MiscValue("SpaceAfter=") is not "No";

    /// <summary>The chunk label, which is mtc's own addition to the format. It is empty if there is none.</summary>
    public ReadOnlySpan<char> Chunk => MiscValue("Chunk=");

    /// <summary>The last column, which is a list of other facts such as <c>SpaceAfter=No</c>.</summary>
    private ReadOnlySpan<char> Misc => Column(10);

    /// <summary>A column by its number in the format's description, which counts from 1.</summary>
    private ReadOnlySpan<char> Column(int number) => _text[_columns[number - 1]];

    private ReadOnlySpan<char> MiscValue(string prefix)
    {
        ReadOnlySpan<char> misc = Misc;
        foreach (Range item in misc.Split('|'))
        {
            if (misc[item].StartsWith(prefix))
            {
                return misc[item][prefix.Length..];
            }
        }

        return [];
    }
}
