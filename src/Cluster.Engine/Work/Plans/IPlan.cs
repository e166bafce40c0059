namespace Cluster.Engine.Work.Plans;

/// <summary>
/// The coordinating side of long work that is cut into stages. The tasks of a stage are independent of each other, and
/// their results decide what the next stage is. An <see cref="IPlanWorker"/> runs the tasks, and a
/// <see cref="PlanDriver"/> moves the plan on.
/// </summary>
/// <remarks>
/// A plan's state must depend only on what it was made from and on the results that it has been given. Then a new plan
/// that is given the same results again reaches the same state, which is how interrupted work is recovered. It also
/// does not matter which threads or nodes ran the tasks.
/// </remarks>
internal interface IPlan
{
    /// <summary>Whether there are no more stages.</summary>
    bool Finished { get; }

    /// <summary>The number of tasks in the current stage.</summary>
    int TaskCount { get; }

    /// <summary>The input that all the tasks of the current stage have in common.</summary>
    byte[] Shared { get; }

    /// <summary>
    /// More common input, for data that grows from stage to stage. The value at an index must never change, so that
    /// each worker needs to fetch it only once. A stage that needs none of the values gives an empty list.
    /// </summary>
    IReadOnlyList<byte[]> Gathered => [];

    WorkProgress Progress { get; }

    /// <summary>Takes the results of all the current stage's tasks, in order, and moves to the next stage.</summary>
    void Advance(IReadOnlyList<byte[]> results);
}

/// <summary>A plan that makes something.</summary>
internal interface IPlan<out TOutcome> : IPlan
{
    /// <summary>What the plan made. It may be read only once the plan is <see cref="IPlan.Finished"/>.</summary>
    TOutcome Outcome { get; }
}
