using Cluster.Messages;
using Cluster.Node.Jobs;
using Cluster.Node.Storage;

namespace Cluster.Node.Tests.Jobs;

/// <summary>Builds the states of jobs, for tests that need no actors.</summary>
internal static class JobStates
{
    /// <summary>A running job with open input, and a pending task for each of these numbers of lines.</summary>
    public static JobState WithBatches(params int[] lineCounts)
    {
        JobState job = new JobState("j").Apply(new JobCreated { Definition = new JobDefinition() });
        foreach (int count in lineCounts)
        {
            job = job.After(job.Decide(new AppendInput { First = job.InputLines, Counts = { count } }));
        }

        return job;
    }

    /// <summary>The id of the task that has these lines.</summary>
    public static TaskId Lines(long first, int count) => new() { First = first, Count = count };

    public static TaskOutput OutputOf(TaskId task) => new(task, Data: [], Copied: false);

    /// <summary>Applies a decision, which must have an event.</summary>
    public static JobState After(this JobState job, Decision decision) => job.Apply(decision.Event!);
}
