namespace Cluster.Engine.Work.Plans;

/// <summary>
/// Moves a plan from stage to stage, with results that were just computed or that are replayed from a store. It runs no
/// tasks itself: <see cref="LocalPlanRunner"/> runs them on threads, and a cluster leases them to workers. Make one
/// call at a time.
/// </summary>
/// <param name="plan">A new plan, which nothing else advances.</param>
/// <param name="store">The results of this plan so far, from this run or from an interrupted one.</param>
internal sealed class PlanDriver(IPlan plan, IResultStore store)
{
    /// <summary>How many stages the plan has been through, which is also the number of the next one.</summary>
    public int FinishedStages { get; private set; }

    /// <summary>The stage whose tasks must run next, or null if the plan has finished.</summary>
    public PlanStage? NextStage()
    {
        if (plan.Finished)
        {
            return null;
        }

        return new PlanStage(FinishedStages, plan.TaskCount, plan.Shared, [.. plan.Gathered], plan.Progress);
    }

    /// <summary>Gives the plan the results of its next stage, in the order of the tasks.</summary>
    public void Advance(IReadOnlyList<byte[]> results)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(results.Count, plan.TaskCount);
        plan.Advance(results);
        FinishedStages++;
    }

    /// <summary>
    /// Advances through the stages that the store has, until the plan has finished or has been through
    /// <paramref name="stageLimit"/> stages in all. If the store throws, the call can be repeated.
    /// </summary>
    public async Task ReplayAsync(int stageLimit = int.MaxValue)
    {
        while (!plan.Finished && FinishedStages < stageLimit)
        {
            IReadOnlyList<byte[]>? results = await store.ReadStageAsync(FinishedStages, plan.TaskCount);
            if (results is null)
            {
                return;
            }

            Advance(results);
        }
    }
}
