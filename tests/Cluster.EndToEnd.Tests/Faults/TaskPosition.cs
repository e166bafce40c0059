namespace Cluster.EndToEnd.Tests.Faults;

/// <summary>Where a task stands in its job. Positions are ordered by stage, and then by first item.</summary>
/// <param name="Stage">The task's stage. A translation has only stage 0.</param>
/// <param name="First">The task's first item within the stage. In a translation that is its first line.</param>
internal readonly record struct TaskPosition(int Stage, long First)
{
    /// <summary>A position after every task of any job.</summary>
    public static TaskPosition End => StartOfStage(int.MaxValue);

    public static TaskPosition AtLine(long line) => new(Stage: 0, First: line);

    public static TaskPosition StartOfStage(int stage) => new(stage, First: 0);
}
