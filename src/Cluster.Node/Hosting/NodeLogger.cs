using System.Text.RegularExpressions;
using Akka.Actor;
using Akka.Dispatch;
using Akka.Event;

namespace Cluster.Node.Hosting;

/// <summary>
/// Passes actors' entries to the <see cref="NodeLog"/>: all of our own, and Akka's warnings and errors. While a node
/// or the database is away the same warning comes every second, so a repeat within a minute or so is left out.
/// </summary>
internal sealed partial class NodeLogger : ReceiveActor, IRequiresMessageQueue<ILoggerMessageQueueSemantics>
{
    private readonly HashSet<string> _recent = [];
    private DateTime _recentSince;

    public NodeLogger()
    {
        NodeLog log = Context.System.Settings.Setup.Get<NodeLog>().Value;
        Receive<InitializeLogger>(_ => Sender.Tell(new LoggerInitialized()));
        Receive<LogEvent>(entry =>
        {
            if (entry.Timestamp - _recentSince > TimeSpan.FromMinutes(1))
            {
                _recent.Clear();
                _recentSince = entry.Timestamp;
            }

            string message = Noise().Replace($"{entry.Message} {entry.Cause?.GetBaseException().Message}", "");
            if (entry is Info ? entry.LogClass.Assembly == typeof(NodeLogger).Assembly : _recent.Add(message))
            {
                log.Write(
                    entry is Error ? "error"
                        : entry is Warning ? "warning"
                        : "info",
                    message
                );
            }
        });
    }

    // What differs between the attempts of one refused node (its port, its channel, its bytes), and advice on settings that mtc lacks.
    [GeneratedRegex(
        @"(?<=\[::ffff:[\d.]+\]):\d+|\(Id=\w+\)|(?<=SSL/TLS record): \w+|\w+-side TLS troubleshooting:.*",
        RegexOptions.Singleline
    )]
    private static partial Regex Noise();

    /// <summary>Replaces the logger that Akka uses while it starts and stops, which writes to standard output.</summary>
    internal sealed class Silent : MinimalLogger
    {
        protected override void Log(object message) { }
    }
}
