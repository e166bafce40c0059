namespace Cluster.Engine.Work.Plans;

/// <summary>
/// Runs a plan's tasks on this machine's threads. It saves the results of each stage, so a run that was killed loses
/// only the stage that it was in.
/// </summary>
internal sealed class LocalPlanRunner(IPlan plan, CheckpointFolder checkpoints)
{
    private readonly PlanDriver _driver = new(plan, checkpoints);

    /// <summary>Replays the stages that an interrupted run finished, and returns how many there were.</summary>
    public int Resume()
    {
        // Checkpoints are read synchronously, so this never waits for another thread.
        _driver.ReplayAsync().GetAwaiter().GetResult();
        return _driver.FinishedStages;
    }

    /// <summary>Runs all the stages that remain.</summary>
    public void RunToEnd(IPlanWorker worker, WorkContext work)
    {
        while (_driver.NextStage() is { } stage)
        {
            work.Progress(stage.Progress);
            StageFunction runTask = worker.Load(stage.Shared, stage.Gathered);
            byte[][] results = new byte[stage.TaskCount][];
            work.For(stage.TaskCount, task => results[task] = runTask(task));
            work.Invoke(() => checkpoints.WriteStage(stage.Number, results), () => _driver.Advance(results));
        }

        work.Progress(plan.Progress);
    }
}
