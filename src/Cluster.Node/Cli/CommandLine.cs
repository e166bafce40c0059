using System.CommandLine;
using System.CommandLine.Parsing;
using Cluster.Engine;

namespace Cluster.Node.Cli;

/// <summary>Parses a call, runs its command, and turns failures into one message and an exit status.</summary>
internal static class CommandLine
{
    private const int Failure = 1;
    private const int WrongCall = 2;
    private const int Interrupted = 130;

    public static async Task<int> RunAsync(string[] args)
    {
        var root = new RootCommand(
            "Trains, tunes and runs statistical machine translation, on one machine or a cluster."
        )
        {
            DemoCommand.Create(),
            TrainCommand.Create(),
            TuneCommand.Create(),
            LearnCommand.Create(),
            TranslateCommand.Create(),
            ExplainCommand.Create(),
            ParseCommand.Create(),
            ScoreCommand.Create(),
            AlignCommand.Create(),
            LmCommand.Create(),
            ImportCommand.Create(),
            NodeCommand.Create(),
            CertificatesCommand.Create(),
            ModelCommand.Create(),
            JobCommand.Create(),
            StatusCommand.Create(),
        };

        // A sentence to explain may start with @, which must not name a file of arguments.
        ParseResult call = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (call.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            return Fail(
                WrongCall,
                $"{UnknownOption(call.UnmatchedTokens) ?? string.Join(" ", call.Errors.Select(error => error.Message).Distinct())} {HelpHint(call)}"
            );
        }

        try
        {
            return await call.InvokeAsync(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
            );
        }
        catch (UsageException e)
        {
            return Fail(WrongCall, $"{e.Message} {HelpHint(call)}");
        }
        catch (MtcException e)
        {
            return Fail(Failure, e.Message);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return Fail(
                Failure,
                $"{e.Message.TrimEnd('.')}. Check the path, its permissions and the free space, then run the command again."
            );
        }
        catch (OperationCanceledException)
        {
            return Fail(Interrupted, "Interrupted. Run the same command again to continue.");
        }
    }

    /// <summary>Names the option alone, because what follows a misspelt one may be a key or a password.</summary>
    public static string? UnknownOption(IEnumerable<string> words) =>
        words.FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal)) is { } option
            ? $"There is no option {option.Split('=', ':')[0]}."
            : null;

    private static string HelpHint(ParseResult call)
    {
        string command = "";
        for (CommandResult result = call.CommandResult; result.Parent is CommandResult parent; result = parent)
        {
            command = $"{result.Command.Name} {command}";
        }

        return $"See `mtc {command}--help`.";
    }

    private static int Fail(int status, string message)
    {
        Terminal.Note(Security.Secrets.Hide(message));
        return status;
    }
}
