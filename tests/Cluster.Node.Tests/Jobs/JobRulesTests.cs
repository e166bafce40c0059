using Cluster.Engine.Primitives;
using Cluster.Messages;
using Cluster.Node.Jobs;
using Cluster.Node.Storage;
using static Cluster.Node.Tests.Jobs.JobStates;

namespace Cluster.Node.Tests.Jobs;

public sealed class JobRulesTests
{
    [Fact]
    public void OutputIsReadyUpToTheFirstTaskWithoutAResult()
    {
        JobState job = WithBatches(3, 2, 4);
        job = job.After(job.Complete(OutputOf(Lines(3, 2))));
        Assert.Equal(0, SummaryOf(job).ReadyLines);
        Assert.Equal(2, SummaryOf(job).Progress.Done);

        job = job.After(job.Complete(OutputOf(Lines(0, 3))));
        Assert.Equal(5, SummaryOf(job).ReadyLines);
        Assert.Equal(5, SummaryOf(job).Progress.Done);
    }

    [Fact]
    public void RepeatedCommandsMakeNoEvent()
    {
        JobState job = WithBatches(3, 2);
        job = job.After(job.Decide(new CloseInput { Lines = 5 }));
        job = job.After(job.Complete(OutputOf(Lines(0, 3))));

        Assert.Equal(Decision.Nothing, job.Decide(new CreateJob()));
        Assert.Equal(Decision.Nothing, job.Decide(Append(first: 3, count: 2)));
        Assert.Equal(Decision.Nothing, job.Decide(new CloseInput { Lines = 5 }));
        Assert.Equal(Decision.Nothing, job.Complete(OutputOf(Lines(0, 3))));
    }

    [Fact]
    public void InputMustHaveNoGapAndEndWhereTheClientSays()
    {
        JobState open = WithBatches(3);
        JobState closed = open.After(open.Decide(new CloseInput { Lines = 3 }));
        var absent = new JobState("j");

        Assert.Equal(RefusalKind.Conflict, open.Decide(Append(first: 4, count: 1)).Refusal?.Kind);
        Assert.Equal(RefusalKind.Conflict, open.Decide(Append(first: 2, count: 2)).Refusal?.Kind);
        Assert.Equal(RefusalKind.Conflict, open.Decide(new CloseInput { Lines = 4 }).Refusal?.Kind);
        Assert.Equal(RefusalKind.Conflict, closed.Decide(Append(first: 3, count: 1)).Refusal?.Kind);
        Assert.Equal(RefusalKind.NotFound, absent.Decide(Append(first: 0, count: 1)).Refusal?.Kind);
    }

    [Fact]
    public void ACancelledJobResumesWithItsFinishedWork()
    {
        JobState job = WithBatches(3, 2);
        job = job.After(job.Complete(OutputOf(Lines(0, 3))));
        job = job.After(job.Cancel(now: 0));
        Assert.Equal(Decision.Nothing, job.Complete(OutputOf(Lines(3, 2))));

        job = job.After(job.Decide(new CreateJob()));
        Assert.Equal(JobPhase.Running, job.Phase);
        Assert.Equal(3, SummaryOf(job).ReadyLines);
    }

    [Fact]
    public void ALineThatKillsItsWorkersIsCopiedAfterSixLosses()
    {
        const int FatalLine = 300;
        JobState job = WithBatches(500);
        List<int> lostTaskSizes = [];
        while (!TaskWithLine(job, FatalLine).MustCopy())
        {
            TaskId lost = TaskWithLine(job, FatalLine).Id;
            lostTaskSizes.Add(lost.Count);
            job = job.After(job.LoseLease(lost));
        }

        // All 500 lines fail twice, then 63 and 8 once each, and the line alone twice more.
        Assert.Equal([500, 500, 63, 8, 1, 1], lostTaskSizes);
        Assert.Equal(Lines(FatalLine, 1), Assert.Single(job.Pending.Values, RetryRules.MustCopy).Id);
    }

    [Fact]
    public void LostWorkersNeverFailAPlannedJobButErrorsDo()
    {
        JobState job = new JobState("j")
            .Apply(new JobCreated { Definition = new JobDefinition { Planned = true } })
            .Apply(new StageStarted { Stage = 1, Tasks = 2 });
        var task = new TaskId
        {
            Stage = 1,
            First = 1,
            Count = 1,
        };
        Assert.Equal(Decision.Nothing, job.LoseLease(task));

        for (int failures = 0; failures < RetryRules.GiveUpAfter; failures++)
        {
            job = job.After(job.Fail(task, "boom", now: 0));
        }

        Assert.Equal(JobPhase.Failed, job.Phase);
        Assert.Equal("Task 1 of stage 1 keeps failing: boom", job.Error);
    }

    [Fact]
    public void AnyOrderOfFailuresAndSnapshotsCompletesEachLineOnce()
    {
        for (int seed = 0; seed < 50; seed++)
        {
            var random = SeededRandom.For(1, seed);
            int[] batches = [.. Enumerable.Range(0, 4).Select(_ => 1 + random.Next(100))];

            List<int> completedLines = RunAtRandom(WithBatches(batches), random);

            Assert.Equal(Enumerable.Range(0, batches.Sum()), completedLines.Order());
        }
    }

    /// <summary>Loses and completes tasks until none is left, and returns every line that was recorded.</summary>
    private static List<int> RunAtRandom(JobState job, SeededRandom random)
    {
        List<TaskId> everLeased = [];
        List<int> completedLines = [];
        while (!job.Pending.IsEmpty)
        {
            TaskId task = job.Pending.Values.ElementAt(random.Next(job.Pending.Count)).Id;
            everLeased.Add(task);
            if (random.Next(4) == 0)
            {
                // A late message may name any task that ever existed.
                task = everLeased[random.Next(everLeased.Count)];
            }

            Decision decision = random.Next(2) == 0 ? job.LoseLease(task) : job.Complete(OutputOf(task));
            if (decision.Event is TasksCompleted)
            {
                completedLines.AddRange(Enumerable.Range((int)task.First, task.Count));
            }

            if (decision.Event is not null)
            {
                job = job.After(decision);
            }

            JobState restored = JobState.FromSnapshot(job.Id, job.ToSnapshot());
            Assert.Equal(SummaryOf(job), SummaryOf(restored));
            job = restored;
        }

        return completedLines;
    }

    private static JobSummary SummaryOf(JobState job) => job.Summarize(revision: 0);

    private static AppendInput Append(long first, int count) => new() { First = first, Counts = { count } };

    private static JobTask TaskWithLine(JobState job, long line) =>
        job.Pending.Values.Last(task => task.Id.First <= line);
}
