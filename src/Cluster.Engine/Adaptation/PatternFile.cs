using Cluster.Engine.Text;

namespace Cluster.Engine.Adaptation;

/// <summary>
/// Every line of a user's file of patterns, blank ones included, so that a mistake can be named by its line number
/// wherever it is found. The system that reads patterns parses the lines.
/// </summary>
internal sealed record PatternFile(string Name, IReadOnlyList<string> Lines)
{
    /// <summary>The lines that are neither blank nor comments.</summary>
    public IEnumerable<string> Entries => Lines.Where(IsEntry);

    public static bool IsEntry(string line) => line.AsSpan().TrimStart() is not ([] or ['#', ..]);

    public static PatternFile Read(string path, string? encoding, Action<string> note)
    {
        using LineReader reader = LineReader.Open(path, encoding, note);
        List<string> lines = [];
        while (reader.ReadLine() is { } line)
        {
            lines.Add(line);
        }

        if (!lines.Any(IsEntry))
        {
            throw new MtcException($"{path} has no pattern. Write one a line, such as `to leave * = de quitter *`.");
        }

        return new PatternFile(path, lines);
    }
}
