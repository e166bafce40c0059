using System.Text;
using Cluster.Engine.Text;

namespace Cluster.Node.Cli;

/// <summary>
/// The standard streams. Results go to standard output, in UTF-8 with line feeds on every platform, and everything else
/// goes to standard error.
/// </summary>
internal static class Terminal
{
    private const int BufferCharacters = 1 << 14;

    /// <summary>Opens a file of lines, or standard input if there is no <paramref name="path"/>.</summary>
    public static LineReader OpenInput(string? path, string? encoding, Action<string> note, bool normalize = true)
    {
        if (path is null)
        {
            return LineReader.Open(Console.OpenStandardInput(), "standard input", encoding, note, normalize);
        }

        return LineReader.Open(path, encoding, note, normalize);
    }

    /// <summary>A buffered writer for results, which the caller must flush or dispose.</summary>
    public static StreamWriter OpenOutput() => Writer(Console.OpenStandardOutput());

    /// <summary>A writer like that of <see cref="OpenOutput"/> for any stream, which it leaves open.</summary>
    public static StreamWriter Writer(Stream stream)
    {
        var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        return new StreamWriter(stream, utf8, BufferCharacters, leaveOpen: true) { NewLine = "\n" };
    }

    /// <summary>Writes results to standard output.</summary>
    public static void WriteLines(params IEnumerable<string> lines)
    {
        using StreamWriter output = OpenOutput();
        foreach (string line in lines)
        {
            output.WriteLine(line);
        }
    }

    /// <summary>Writes a warning or an error to standard error.</summary>
    public static void Note(string message) => Console.Error.WriteLine("mtc: " + WithoutControlCharacters(message));

    /// <summary>
    /// Puts spaces in place of control characters, by which a user's text could command the terminal.
    /// </summary>
    public static string WithoutControlCharacters(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));
}
