using System.Security.Authentication;
using System.Text.RegularExpressions;
using Akka.Actor;
using Akka.Event;
using Akka.Hosting.Logging;
using Akka.Pattern;
using Cluster.Node.Storage;
using DotNetty.Handlers.Tls;
using Microsoft.Extensions.Logging;
using LogLevel = Microsoft.Extensions.Logging.LogLevel;

namespace Cluster.Node.Hosting;

/// <summary>
/// Passes what actors log to the node's <see cref="ILogger"/>. It is Akka.Hosting's logger with three changes for
/// operators. Akka's own information is left out. A warning or an error that is repeated within a minute or so is left
/// out, because while a node or the database is away the same one comes every second. And only an unexpected error
/// keeps its stack trace.
/// </summary>
internal sealed partial class ActorLogger : LoggerFactoryLogger
{
    private const string StackFrameStart = "   at ";

    private static readonly TimeSpan RepeatWindow = TimeSpan.FromMinutes(1);

    private readonly ILogger _log;
    private readonly HashSet<string> _seenInWindow = [];
    private DateTime _windowStart;

    public ActorLogger()
    {
        LoggerFactorySetup setup = Context.System.Settings.Setup.Get<LoggerFactorySetup>().Value;
        _log = setup.LoggerFactory.CreateLogger(NodeLog.Category);
    }

    protected override void Log(LogEvent log, ActorPath path)
    {
        bool isOurs = log.LogClass.Assembly == typeof(ActorLogger).Assembly;
        string message = Noise().Replace($"{log.Message} {log.Cause?.GetBaseException().Message}", "");
        bool isWanted = log is Info ? isOurs : IsFirstInWindow(message, log.Timestamp);
        if (!isWanted)
        {
            return;
        }

        LogLevel level = LevelOf(log);
        bool keepsTrace = (isOurs || log is Error) && !IsOutageOrStranger(log.Cause);
        if (keepsTrace)
        {
            Write(_log, level, log.Cause, message);
        }
        else
        {
            // Akka pastes whole exceptions into some of its messages.
            string withoutTrace = message.Split(StackFrameStart)[0];
            Write(_log, level, null, withoutTrace);
        }
    }

    private static LogLevel LevelOf(LogEvent entry) =>
        entry switch
        {
            Error => LogLevel.Error,
            Warning => LogLevel.Warning,
            _ => LogLevel.Information,
        };

    /// <summary>
    /// Whether the database or a node is away, or a TLS handshake failed. The message alone explains these.
    /// </summary>
    private static bool IsOutageOrStranger(Exception? failure)
    {
        for (Exception? cause = failure; cause is not null; cause = cause.InnerException)
        {
            bool isOutage = cause is OpenCircuitException || RefusedException.IsTransient(cause);
            if (isOutage || cause is AuthenticationException or NotSslRecordException)
            {
                return true;
            }
        }

        return false;
    }

    private bool IsFirstInWindow(string message, DateTime time)
    {
        if (time - _windowStart > RepeatWindow)
        {
            _seenInWindow.Clear();
            _windowStart = time;
        }

        return _seenInWindow.Add(message);
    }

    [LoggerMessage("{Message}")]
    private static partial void Write(ILogger log, LogLevel level, Exception? cause, string message);

    /// <summary>
    /// Finds what differs between the attempts of one refused node, and advice that cannot be followed.
    /// </summary>
    [GeneratedRegex(
        """
            (?<=\[::ffff:[\d.]+\]):\d+            # The port from which it called.
            | \(Id=\w+\)                          # Its channel.
            | (?<=SSL/TLS\ record):\ \w+          # The bytes that it sent in place of a handshake.
            | \w+-side\ TLS\ troubleshooting:.*   # Advice on settings that mtc does not have.
            """,
        RegexOptions.Singleline | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Noise();
}
