namespace Cluster.Engine.Work.Plans;

/// <summary>A stage that is ready to run. It stays the same when its plan moves on.</summary>
/// <param name="Number">Counted from 0.</param>
/// <param name="TaskCount">See <see cref="IPlan.TaskCount"/>.</param>
/// <param name="Shared">See <see cref="IPlan.Shared"/>.</param>
/// <param name="Gathered">See <see cref="IPlan.Gathered"/>.</param>
/// <param name="Progress">How far the plan had come when the stage began.</param>
internal sealed record PlanStage(
    int Number,
    int TaskCount,
    byte[] Shared,
    IReadOnlyList<byte[]> Gathered,
    WorkProgress Progress
);
