using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using Cluster.Engine;
using Cluster.Node.Security;

namespace Cluster.Node.Cli;

/// <summary>
/// The entry to <c>mtc</c>. It parses a call, runs its command, and turns a failure that the user can mend into one
/// message and an exit status. Any other exception is a bug, and keeps its stack trace.
/// </summary>
internal static class CommandLine
{
    private const int Failure = 1;
    private const int WrongCall = 2;

    // This is the status that a shell gives a process which Ctrl+C has ended.
    private const int Interrupted = 130;

    public static async Task<int> RunAsync(string[] args)
    {
        // A sentence to explain may start with @, which the parser would otherwise take for a file of arguments.
        ParseResult call = CreateRoot().Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (call.Action is ParseErrorAction)
        {
            return Fail(WrongCall, $"{DescribeParseErrors(call)} {HelpHint(call)}");
        }

        try
        {
            // The parser's library is to handle neither exceptions nor signals.
            var configuration = new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            return await call.InvokeAsync(configuration);
        }
        catch (UsageException error)
        {
            return Fail(WrongCall, $"{error.Message} {HelpHint(call)}");
        }
        catch (MtcException error)
        {
            return Fail(Failure, error.Message);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            const string Remedy = "Check the path, its permissions and the free space, then run the command again.";
            return Fail(Failure, $"{error.Message.TrimEnd('.')}. {Remedy}");
        }
        catch (OperationCanceledException)
        {
            return Fail(Interrupted, "Interrupted. Run the same command again to continue.");
        }
    }

    /// <summary>
    /// The message for the first of these words that looks like an option, or null if none does. It names the option
    /// alone, because what follows a misspelt one may be a key or a password.
    /// </summary>
    public static string? UnknownOption(IEnumerable<string> words)
    {
        string? option = words.FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal));
        return option is null ? null : $"There is no option {option.Split('=', ':')[0]}.";
    }

    private static RootCommand CreateRoot() =>
        new("Trains, tunes and runs statistical machine translation, on one machine or a cluster.")
        {
            new DemoCommand(),
            new TrainCommand(),
            new TuneCommand(),
            new LearnCommand(),
            new TranslateCommand(),
            new ExplainCommand(),
            new ParseCommand(),
            new ScoreCommand(),
            new AlignCommand(),
            new Command("lm", "Build and score n-gram language models.") { new LmBuildCommand(), new LmScoreCommand() },
            new Command("import", "Import another engine's model.") { new ImportMosesCommand() },
            NodeCommand.Create(),
            CertificatesCommand.Create(),
            new ModelCommand(),
            new JobCommand(),
            new StatusCommand(),
        };

    private static string DescribeParseErrors(ParseResult call) =>
        UnknownOption(call.UnmatchedTokens) ?? string.Join(" ", call.Errors.Select(error => error.Message).Distinct());

    /// <summary>Points to the help of the command that was called, such as <c>mtc lm build</c>.</summary>
    private static string HelpHint(ParseResult call)
    {
        string names = "";
        for (CommandResult result = call.CommandResult; result.Parent is CommandResult parent; result = parent)
        {
            names = $"{result.Command.Name} {names}";
        }

        return $"See `mtc {names}--help`.";
    }

    private static int Fail(int status, string message)
    {
        Terminal.Note(Secrets.Hide(message));
        return status;
    }
}
