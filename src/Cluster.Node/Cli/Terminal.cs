using System.Text;

namespace Cluster.Node.Cli;

/// <summary>The standard streams: results on output, in UTF-8 with line feeds, and everything else on error.</summary>
internal static class Terminal
{
    /// <summary>A buffered writer for results. Flush or dispose it.</summary>
    public static StreamWriter OpenOutput() => Writer(Console.OpenStandardOutput());

    public static StreamWriter Writer(Stream stream) =>
        new(stream, new UTF8Encoding(false), 1 << 14, leaveOpen: true) { NewLine = "\n" };

    /// <summary>Writes a warning or an error. Control characters from users' text cannot reach the terminal.</summary>
    public static void Note(string message) =>
        Console.Error.WriteLine("mtc: " + string.Concat(message.Select(c => char.IsControl(c) ? ' ' : c)));
}
