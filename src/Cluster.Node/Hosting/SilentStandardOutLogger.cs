using Akka.Event;

namespace Cluster.Node.Hosting;

/// <summary>
/// Replaces the logger that Akka uses while it starts and stops, which writes to standard output. It is named in
/// <c>node.conf</c>.
/// </summary>
internal sealed class SilentStandardOutLogger : MinimalLogger
{
    protected override void Log(object message) { }
}
