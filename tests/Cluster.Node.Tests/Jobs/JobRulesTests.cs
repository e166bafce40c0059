using Cluster.Engine.Primitives;
using Cluster.Messages;
using Cluster.Node.Jobs;
using Cluster.Node.Storage;

namespace Cluster.Node.Tests.Jobs;

public sealed class JobRulesTests
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    [Fact]
    public void OutputIsReadyUpToTheFirstTaskWithoutAResult()
    {
        JobState job = WithBatches(3, 2, 4);
        job = After(job, job.Complete((Lines(3, 2), false)));
        Assert.Equal((0, 2), (job.Summarize(0).ReadyLines, job.Summarize(0).Progress.Done));

        job = After(job, job.Complete((Lines(0, 3), false)));
        Assert.Equal((5, 5), (job.Summarize(0).ReadyLines, job.Summarize(0).Progress.Done));
    }

    [Fact]
    public void RepeatedCommandsMakeNoEvent()
    {
        JobState job = WithBatches(3, 2);
        job = After(job, job.Decide(new CloseInput { Lines = 5 }));
        job = After(job, job.Complete((Lines(0, 3), false)));

        Assert.All(
            [
                job.Decide(new CreateJob()),
                job.Decide(new AppendInput { First = 3, Counts = { 2 } }),
                job.Decide(new CloseInput { Lines = 5 }),
                job.Complete((Lines(0, 3), false)),
            ],
            decision => Assert.Equal(Decision.Nothing, decision)
        );
    }

    [Fact]
    public void InputMustHaveNoGapAndEndWhereTheClientSays()
    {
        JobState job = WithBatches(3);
        Assert.Equal(RefusalKind.Conflict, job.Decide(new AppendInput { First = 4, Counts = { 1 } }).Refusal?.Kind);
        Assert.Equal(RefusalKind.Conflict, job.Decide(new AppendInput { First = 2, Counts = { 2 } }).Refusal?.Kind);
        Assert.Equal(RefusalKind.Conflict, job.Decide(new CloseInput { Lines = 4 }).Refusal?.Kind);
        Assert.Equal(
            RefusalKind.Conflict,
            After(job, job.Decide(new CloseInput { Lines = 3 }))
                .Decide(new AppendInput { First = 3, Counts = { 1 } })
                .Refusal?.Kind
        );
        Assert.Equal(RefusalKind.NotFound, new JobState("j").Decide(new AppendInput { Counts = { 1 } }).Refusal?.Kind);
    }

    [Fact]
    public void ACancelledJobResumesWithItsFinishedWork()
    {
        JobState job = WithBatches(3, 2);
        job = After(job, job.Complete((Lines(0, 3), false)));
        job = After(job, job.Decide(new CancelJob(), now: 0));
        Assert.Equal(Decision.Nothing, job.Complete((Lines(3, 2), false)));

        job = After(job, job.Decide(new CreateJob()));
        Assert.Equal((JobPhase.Running, 3), (job.Phase, job.Summarize(0).ReadyLines));
    }

    [Fact]
    public void ALineThatKillsItsWorkersIsCopiedAfterSixLosses()
    {
        // 500 lines fail twice, then 63 and 8 once each, and the line alone twice more.
        JobState job = WithBatches(500);
        JobTask Holder() => job.Pending.Values.Last(task => task.Id.First <= 300);
        var sizes = new List<int>();
        while (!JobRules.MustCopy(Holder()))
        {
            sizes.Add(Holder().Id.Count);
            job = After(job, job.Fail(Holder().Id, error: null));
        }

        Assert.Equal([500, 500, 63, 8, 1, 1], sizes);
        Assert.Equal(Lines(300, 1), Assert.Single(job.Pending.Values, JobRules.MustCopy).Id);
    }

    [Fact]
    public void LostWorkersNeverFailAPlannedJobButErrorsDo()
    {
        JobState job = new JobState("j")
            .Apply(new JobCreated { Definition = new() { Planned = true } })
            .Apply(new StageStarted { Stage = 1, Tasks = 2 });
        var task = new TaskId
        {
            Stage = 1,
            First = 1,
            Count = 1,
        };
        Assert.Equal(Decision.Nothing, job.Fail(task, error: null));

        for (int failures = 0; failures < JobRules.GiveUpAfter; failures++)
        {
            job = After(job, job.Fail(task, "boom"));
        }

        Assert.Equal((JobPhase.Failed, "Task 1 of stage 1 keeps failing: boom"), (job.Phase, job.Error));
    }

    [Fact]
    public void AnyOrderOfFailuresAndSnapshotsCompletesEachLineOnce()
    {
        for (int seed = 0; seed < 50; seed++)
        {
            var random = SeededRandom.For(1, seed);
            JobState job = WithBatches([.. Enumerable.Range(0, 4).Select(_ => 1 + random.Next(100))]);
            var seen = new List<TaskId>();
            var done = new List<long>();
            while (!job.Pending.IsEmpty)
            {
                // A late message may name any task that ever existed.
                seen.Add(job.Pending.Values.ElementAt(random.Next(job.Pending.Count)).Id);
                TaskId task = random.Next(4) == 0 ? seen[random.Next(seen.Count)] : seen[^1];
                Decision decision = random.Next(2) == 0 ? job.Fail(task, null) : job.Complete((task, false));
                done.AddRange(
                    decision.Event is TasksCompleted
                        ? Enumerable.Range(0, task.Count).Select(offset => task.First + offset)
                        : []
                );
                job = decision.Event is null ? job : job.Apply(decision.Event);

                JobState restored = JobState.FromSnapshot(job.Id, job.ToSnapshot());
                Assert.Equal(job.Summarize(0), restored.Summarize(0));
                job = restored;
            }

            Assert.Equal(Enumerable.Range(0, (int)job.InputLines).Select(line => (long)line), done.Order());
        }
    }

    [Fact]
    public void ALeaseLastsWhileItsHolderRenewsIt()
    {
        JobState job = WithBatches(3, 2);
        var leases = new LeaseTable(10 * Second);
        Assert.Equal(Lines(0, 3), leases.Grant(job, new RequestTask { Worker = "a" }, 0 * Second)?.Id);
        Assert.Equal(Lines(3, 2), leases.Grant(job, new RequestTask { Worker = "b" }, 0 * Second)?.Id);
        Assert.Null(leases.Grant(job, new RequestTask { Worker = "c" }, 0 * Second));

        leases.Renew(job, new RenewLeases { Worker = "a", Tasks = { Lines(0, 3), Lines(3, 2) } }, 5 * Second);
        Assert.Equal([Lines(3, 2)], leases.Expired(10 * Second));
    }

    [Fact]
    public void TheLastTasksAreKeptForIdleWorkers()
    {
        JobState job = WithBatches(1, 1);
        var leases = new LeaseTable(Second);
        Assert.NotNull(leases.Grant(job, new RequestTask { Worker = "a" }, Second));
        Assert.Null(leases.Grant(job, new RequestTask { Worker = "a", Spare = true }, Second));
        Assert.NotNull(leases.Grant(job, new RequestTask { Worker = "b" }, Second));
    }

    [Fact]
    public void AWorkerHoldsOneSuspectAtATime()
    {
        JobState job = WithBatches(2, 5)
            .Apply(new TaskFailed { Task = Lines(0, 2) })
            .Apply(new TaskFailed { Task = Lines(0, 2), SplitLines = 1 });
        var leases = new LeaseTable(Second);
        Assert.Equal(Lines(0, 1), leases.Grant(job, new RequestTask { Worker = "a" }, Second)?.Id);
        Assert.Equal(Lines(2, 5), leases.Grant(job, new RequestTask { Worker = "a" }, Second)?.Id);
        Assert.Equal(Lines(1, 1), leases.Grant(job, new RequestTask { Worker = "b" }, Second)?.Id);
    }

    private static TaskId Lines(long first, int count) => new() { First = first, Count = count };

    private static JobState After(JobState job, Decision decision) => job.Apply(decision.Event!);

    private static JobState WithBatches(params int[] counts) =>
        counts.Aggregate(new JobState("j").Apply(new JobCreated { Definition = new() }), (job, count) =>
            After(job, job.Decide(new AppendInput { First = job.InputLines, Counts = { count } }))
        );
}
