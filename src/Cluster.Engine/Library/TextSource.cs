using Cluster.Engine.Training;

namespace Cluster.Engine.Library;

/// <summary>Lines of text in one language, from files or from memory.</summary>
public sealed class TextSource
{
    private TextSource(LineSource lines)
    {
        Lines = lines;
    }

    internal LineSource Lines { get; }

    /// <summary>The lines of one or more files, in order. They are read by each call that uses them.</summary>
    /// <param name="paths">Text files, which may be gzipped.</param>
    /// <returns>The text, for use in options.</returns>
    public static TextSource FromFiles(params IEnumerable<string> paths) =>
        new(LineSource.OfFiles(Arguments.CopyNotEmpty(paths)));

    /// <summary>Lines in memory, which are copied at once.</summary>
    /// <param name="lines">The lines, without their line ends.</param>
    /// <returns>The text, for use in options.</returns>
    public static TextSource FromLines(IEnumerable<string> lines) => new(LineSource.OfLines(Arguments.Copy(lines)));
}
