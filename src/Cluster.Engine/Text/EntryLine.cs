namespace Cluster.Engine.Text;

/// <summary>A line of a file that users write, which has one entry a line.</summary>
internal sealed record EntryLine(string Text, string File, long Number)
{
    /// <summary>Reads all the lines but the blank ones and those that start with <c>#</c>.</summary>
    public static IEnumerable<EntryLine> Read(string path, string? encoding, Action<string> note)
    {
        using LineReader reader = LineReader.Open(path, encoding, note);
        while (reader.ReadLine() is { } line)
        {
            if (line.AsSpan().TrimStart() is not ([] or ['#', ..]))
            {
                yield return new EntryLine(line, reader.Name, reader.LineNumber);
            }
        }
    }

    /// <summary>The tab-separated fields, without the double quotes that a spreadsheet may put around one.</summary>
    public string[] Cells() =>
        Array.ConvertAll(Text.Split('\t'), cell =>
            cell is ['"', .. var inner, '"'] && !inner.Replace("\"\"", "", StringComparison.Ordinal).Contains('"')
                ? inner.Replace("\"\"", "\"", StringComparison.Ordinal)
                : cell
        );

    public MtcException Error(string problem) => MtcException.At(File, Number, problem);

    public string Warning(string problem) => $"Warning: {Error(problem).Message}";
}
