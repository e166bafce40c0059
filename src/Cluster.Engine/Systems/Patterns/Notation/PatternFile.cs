using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>Every line of a user's file of patterns, so that a mistake can be named by its number wherever it is found.</summary>
internal sealed record PatternFile(string Name, IReadOnlyList<string> Lines)
{
    public static PatternFile Read(string path, string? encoding, Action<string> note)
    {
        using LineReader reader = LineReader.Open(path, encoding, note);
        List<string> lines = [];
        while (reader.ReadLine() is { } line)
        {
            lines.Add(line);
        }

        return lines.Any(PatternSet.IsEntry) ? new PatternFile(path, lines) : throw new MtcException($"{path} has no pattern. Write one a line, such as `to leave * = de quitter *`.");
    }

    /// <summary>Checks the patterns, and returns the words of each one's source and target.</summary>
    public (string[] Source, string[] Target)[] Words(TextSide source, TextSide target)
    {
        var set = new PatternSet(source, target);
        set.Read(Lines, Name);
        return [.. set.All.Select(pattern => (WordsOf(pattern.Source), WordsOf(pattern.Target)))];

        static string[] WordsOf(Side side) => [.. side.Elements.Select(element => element.IsWord ? element.Text : element.Head).OfType<string>()];
    }
}
