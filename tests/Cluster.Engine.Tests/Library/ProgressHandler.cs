using Cluster.Engine.Library;

namespace Cluster.Engine.Tests.Library;

/// <summary>Handles each report at once, where <see cref="Progress{T}"/> would post it to another thread.</summary>
internal sealed class ProgressHandler(Action<ProgressReport> handle) : IProgress<ProgressReport>
{
    public void Report(ProgressReport value) => handle(value);
}
