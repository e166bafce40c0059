using System.CommandLine;
using Cluster.Engine.Primitives;
using Cluster.Engine.Translating;

namespace Cluster.Node.Cli;

/// <summary>The option <c>--report</c>, which names an HTML file for a command to write.</summary>
internal sealed class ReportOption : Option<string?>
{
    public ReportOption(string description)
        : base("--report")
    {
        Description = description;
        HelpName = "FILE";
    }

    /// <summary>
    /// Opens the file, or returns null if the call asks for no report. Call this before the work, so that a wrong path
    /// costs no time.
    /// </summary>
    /// <exception cref="UsageException">The file is one that the call names for another purpose.</exception>
    public AtomicFile? Open(ParseResult call)
    {
        if (call.GetValue(this) is not { } path)
        {
            return null;
        }

        // Any other word of the call may be an input file.
        List<string> otherWords = [.. call.Tokens.Select(token => token.Value)];
        if (otherWords.Remove(path))
        {
            UsageException.ThrowIfRefused(() => OutputPaths.CheckIsNoInput(path, otherWords));
        }

        return new AtomicFile(path);
    }
}
