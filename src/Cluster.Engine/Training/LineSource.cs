using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Training;

/// <summary>Lines of text that have not been read yet: those of some files, or lines that a program holds.</summary>
internal sealed class LineSource
{
    private readonly IReadOnlyList<string> _paths;
    private readonly IReadOnlyList<string>? _lines;

    private LineSource(IReadOnlyList<string> paths, IReadOnlyList<string>? lines)
    {
        _paths = paths;
        _lines = lines;
    }

    public static LineSource None { get; } = OfFiles([]);

    /// <summary>The lines of these files, one file after another.</summary>
    public static LineSource OfFiles(IReadOnlyList<string> paths) => new(paths, lines: null);

    /// <summary>Lines in memory. Their accents are composed, as those of a file are when it is read.</summary>
    public static LineSource OfLines(IEnumerable<string> lines) =>
        new(paths: [], [.. lines.Select(Characters.Compose)]);

    /// <summary>What messages call the text: its files, or for lines in memory its <paramref name="role"/>.</summary>
    public string NameOr(string role) => _lines is null ? string.Join(" + ", _paths) : role;

    public IReadOnlyList<string> Read(string? encoding, WorkContext work) =>
        _lines ?? new StoredLines(_paths, encoding, work);
}
