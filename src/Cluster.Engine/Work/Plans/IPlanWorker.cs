namespace Cluster.Engine.Work.Plans;

/// <summary>The working side of an <see cref="IPlan"/>: it can run any of the plan's tasks. Thread-safe.</summary>
internal interface IPlanWorker
{
    /// <summary>
    /// Reads a stage's <see cref="IPlan.Shared"/> and <see cref="IPlan.Gathered"/> input, and returns the function that
    /// runs the stage's tasks. It is called once for each stage, so it is the place for work that the tasks share.
    /// </summary>
    StageFunction Load(byte[] shared, IReadOnlyList<byte[]> gathered);
}

/// <summary>
/// Runs the task with this number, counted from 0, and returns its result. It is called from many threads at once. The
/// same task must give the same bytes wherever it runs, so that repeating one is harmless.
/// </summary>
internal delegate byte[] StageFunction(int task);
