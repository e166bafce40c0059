using System.Globalization;
using Akka.Actor;
using Akka.Dispatch;
using Akka.Event;

namespace Cluster.Node.Hosting;

/// <summary>
/// Writes the log to standard error, one line an entry: all of our own, and Akka's warnings and errors. While a node
/// or the database is away the same warning comes every second, so a repeat within a minute or so is left out.
/// </summary>
internal sealed class NodeLogger : ReceiveActor, IRequiresMessageQueue<ILoggerMessageQueueSemantics>
{
    private readonly HashSet<string> _recent = [];
    private DateTime _recentSince;

    public NodeLogger()
    {
        Receive<InitializeLogger>(_ => Sender.Tell(new LoggerInitialized()));
        Receive<LogEvent>(entry =>
        {
            if (entry.Timestamp - _recentSince > TimeSpan.FromMinutes(1))
            {
                _recent.Clear();
                _recentSince = entry.Timestamp;
            }

            string message = $"{entry.Message} {entry.Cause?.GetBaseException().Message}";
            if (entry is Info ? entry.LogClass.Assembly == typeof(NodeLogger).Assembly : _recent.Add(message))
            {
                Write(entry is Error ? "error" : entry is Warning ? "warning" : "info", message);
            }
        });
    }

    public static void Write(string level, string message) => Console.Error.WriteLine(string.Create(
        CultureInfo.InvariantCulture,
        $"{DateTime.UtcNow:yyyy-MM-ddTHH:mm:ss.fffZ} {level} {string.Concat(message.Split("   at ")[0].Trim().Select(c => char.IsControl(c) ? ' ' : c))}"));

    /// <summary>Replaces the logger that Akka uses while it starts and stops, which writes to standard output.</summary>
    internal sealed class Silent : MinimalLogger
    {
        protected override void Log(object message)
        {
        }
    }
}
