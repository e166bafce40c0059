using System.Text.Json.Serialization;
using Cluster.Engine.Text;

namespace Cluster.Engine.Adaptation;

/// <summary>
/// A user's file of patterns, not yet parsed: the system that reads patterns does that. Blank lines and comments are
/// kept, so that a mistake can be named by its line number wherever it is found, even on another node.
/// </summary>
internal sealed record PatternFile(string Name, IReadOnlyList<string> Lines)
{
    /// <summary>The lines that are neither blank nor comments.</summary>
    [JsonIgnore]
    public IEnumerable<string> Entries => Lines.Where(IsEntry);

    public static bool IsEntry(string line) => EntryLine.IsEntry(line);

    /// <summary>Reads a file, and refuses one that has no pattern.</summary>
    public static PatternFile Read(string path, string? encoding, Action<string> note)
    {
        List<string> lines = LineReader.ReadAll(path, encoding, note);
        if (!lines.Any(IsEntry))
        {
            throw new MtcException($"{path} has no pattern. Write one a line, such as `to leave * = de quitter *`.");
        }

        return new PatternFile(path, lines);
    }
}
