namespace Cluster.Engine.Work.Plans;

/// <summary>Where the results of a plan's finished stages are kept, for a <see cref="PlanDriver"/> to replay.</summary>
internal interface IResultStore
{
    /// <summary>The results of a stage in the order of its tasks, or null if the stage has not been finished.</summary>
    /// <param name="stage">Counted from 0.</param>
    /// <param name="taskCount">How many tasks the plan says that the stage has.</param>
    Task<IReadOnlyList<byte[]>?> ReadStageAsync(int stage, int taskCount);
}
