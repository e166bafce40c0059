namespace Cluster.Engine.Text;

/// <summary>
/// A line of a file that users write with one entry a line, such as a lexicon or a grammar. It knows its file and its
/// number, so that a mistake in it can be named.
/// </summary>
internal sealed record EntryLine(string Text, string File, long Number)
{
    private const string Quote = "\"";
    private const string EscapedQuote = "\"\"";

    /// <summary>Reads the lines of a file that are entries.</summary>
    public static IEnumerable<EntryLine> Read(string path, string? encoding, Action<string> note)
    {
        using LineReader reader = LineReader.Open(path, encoding, note);
        while (reader.ReadLine() is { } line)
        {
            if (IsEntry(line))
            {
                yield return new EntryLine(line, reader.Name, reader.LineNumber);
            }
        }
    }

    /// <summary>Whether a line is neither blank nor a comment, which starts with <c>#</c>.</summary>
    public static bool IsEntry(string line) => line.AsSpan().TrimStart() is not ([] or ['#', ..]);

    /// <summary>The tab-separated fields, without the double quotes that a spreadsheet may put around one.</summary>
    public string[] Cells() => Array.ConvertAll(Text.Split('\t'), Unquote);

    public MtcException Error(string problem) => MtcException.At(File, Number, problem);

    public string Warning(string problem) => $"Warning: {Error(problem).Message}";

    private static string Unquote(string cell)
    {
        if (cell is not ['"', .. string inner, '"'])
        {
            return cell;
        }

        // A spreadsheet doubles every quote inside a cell, so a single one shows that the quotes are the user's own.
        bool hasSingleQuote = inner.Replace(EscapedQuote, "", StringComparison.Ordinal).Contains('"');
        return hasSingleQuote ? cell : inner.Replace(EscapedQuote, Quote, StringComparison.Ordinal);
    }
}
