using Cluster.Messages;

namespace Cluster.Node.Jobs;

/// <summary>The whole result of a task, as a worker delivered it.</summary>
/// <param name="Task">Which task.</param>
/// <param name="Data">What its <see cref="TaskFunction"/> returned.</param>
/// <param name="Copied">Whether it is a line that kept failing, and was copied through untranslated.</param>
internal sealed record TaskOutput(TaskId Task, byte[] Data, bool Copied);
