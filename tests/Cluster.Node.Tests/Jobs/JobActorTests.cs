using System.Collections.Concurrent;
using Akka.Actor;
using Cluster.Engine;
using Cluster.Engine.Models;
using Cluster.Messages;
using Cluster.Node.Api;
using Cluster.Node.Storage;
using Cluster.Node.Workers;
using Google.Protobuf;

namespace Cluster.Node.Tests.Jobs;

public sealed class JobActorTests : EntityKit
{
    [Fact]
    public async Task InputAndResultsLargerThanAMessageArriveWhole()
    {
        string longLine = new('é', 700_000);
        string job = await StartJobAsync(MapKind.Upper, "a\rb\n\n", $"{longLine}\n\0c\n");
        StartWorker(threads: 2);
        Assert.Equal($"A\rB\n\n{longLine.ToUpperInvariant()}\n\0C\n", await OutputOfAsync(job));
    }

    [Fact]
    public async Task ASilentWorkerCostsALeaseAndItsLateResultIsIgnored()
    {
        string job = await StartJobAsync(MapKind.Upper, "a\n", "b\n");
        TaskLease lease = await Entities.Job(job).AskAsync<TaskLease>(new RequestTask { Worker = "frozen" });
        StartWorker();
        Assert.Equal("A\nB\n", await OutputOfAsync(job));

        await Entities
            .Job(job)
            .AskAsync<Ack>(
                new PutResult
                {
                    Worker = "frozen",
                    Task = lease.Task.Id,
                    Data = ByteString.CopyFromUtf8("late\n"),
                    Last = true,
                }
            );
        Assert.Equal("A\nB\n", await OutputOfAsync(job));
    }

    [Fact]
    public async Task ALostLeaseIsCountedBeforeItsTaskIsLeasedAgain()
    {
        Entity job = Entities.Job(await StartJobAsync(MapKind.Upper, "a\n"));
        var request = new RequestTask { Worker = "eager" };
        await job.AskAsync<TaskLease>(new RequestTask { Worker = "frozen" });

        // Requests keep coming in bursts, so some are queued at the moment when the lease runs out.
        using var patience = new CancellationTokenSource(RemainingOrDefault);
        TaskLease? next = null;
        while (next is null)
        {
            next = (
                await Task.WhenAll(
                    Enumerable.Range(0, 500).Select(_ => job.AskAsync<IMessage>(request, patience.Token))
                )
            )
                .OfType<TaskLease>()
                .SingleOrDefault();
        }

        Assert.Equal(1, next.Task.Failures);
    }

    [Fact]
    public async Task AStoppingWorkerHandsItsTaskBack()
    {
        using var gate = new ManualResetEventSlim();
        var ran = new ConcurrentQueue<string>();
        string job = await StartJobAsync(
            new MapKind(line => Note(ran, line) + gate.Wait(TimeSpan.FromMinutes(1))),
            "a\n"
        );
        IActorRef worker = StartWorker();
        await UntilAsync(() => Task.FromResult(!ran.IsEmpty));
        Entities.Job(job).Tell(new RequestTask { Worker = "idle" }, TestActor);
        await ExpectMsgAsync<NoTask>();

        await worker.Ask<Ack>(new Worker.HandBack(), RemainingOrDefault);
        await ExpectMsgAsync<TasksAvailable>();
        Entities.Job(job).Tell(new RequestTask { Worker = "idle" }, TestActor);
        Assert.Equal(0, (await ExpectMsgAsync<TaskLease>()).Task.Failures);
        gate.Set();
    }

    [Fact]
    public async Task AFailingLineIsCopiedThroughAndReported()
    {
        string lines = string.Concat(Enumerable.Range(1, 100).Select(number => $"line {number}\n"));
        string job = await StartJobAsync(
            new MapKind(line => line == "line 42" ? throw new InvalidOperationException() : line.ToUpperInvariant()),
            lines
        );
        StartWorker(threads: 2);
        Assert.Equal(
            lines.ToUpperInvariant().Replace("LINE 42", "line 42", StringComparison.Ordinal),
            await OutputOfAsync(job)
        );
        Assert.Equal([42], (await Api.GetJobAsync(job)).CopiedLines);
    }

    [Fact]
    public async Task AnErrorThatTheUserMustMendFailsTheJob()
    {
        string job = await StartJobAsync(new MapKind(_ => throw new MtcException("Retrain it.")), "a\nb\n");
        StartWorker();
        JobInfo end = await EndOfAsync(job);
        Assert.Equal(("failed", "Retrain it.", 0), (end.Status, end.Error, end.CopiedCount));
    }

    [Fact]
    public async Task AJobWakesByItselfAfterACrashAndRepeatsNoFinishedTask()
    {
        // Enough events for a snapshot.
        string[] batches = [.. Enumerable.Range(0, 210).Select(number => $"x{number}\n")];
        var ran = new ConcurrentQueue<string>();
        string job = await StartJobAsync(new MapKind(line => Note(ran, line)), batches);
        TaskLease lease = await Entities.Job(job).AskAsync<TaskLease>(new RequestTask { Worker = "early" });
        await Entities
            .Job(job)
            .AskAsync<Ack>(
                new PutResult
                {
                    Worker = "early",
                    Task = lease.Task.Id,
                    Data = ByteString.CopyFromUtf8("x0\n"),
                    Last = true,
                }
            );

        await CrashEntitiesAsync();
        StartWorker(threads: 2);

        // Nobody but the worker talks to the job until it is done.
        await UntilAsync(() => Task.FromResult(ran.Contains("x209")));
        Assert.Equal(string.Concat(batches), await OutputOfAsync(job));
        Assert.DoesNotContain("x0", ran);
    }

    [Fact]
    public async Task APlannedJobRecoversInTheMiddleOfAStageAndPublishesItsModel()
    {
        await Api.PublishModelAsync("m", Manifest.ToBytes());
        using var gate = new ManualResetEventSlim();
        var ran = new ConcurrentQueue<TaskId>();
        string job = await StartJobAsync(
            new SumKind(task =>
            {
                ran.Enqueue(task);
                Assert.True(task is not { Stage: 2, First: 1 } || gate.Wait(TimeSpan.FromMinutes(1)));
            })
        );
        StartWorker();
        await UntilAsync(() => Task.FromResult(ran.Any(task => task is { Stage: 2, First: 1 })));

        await CrashEntitiesAsync();
        gate.Set();

        Assert.Equal(JobInfo.Finished, (await EndOfAsync(job)).Status);
        Assert.Equal(66, ModelManifest.Parse(await Api.GetManifestAsync("m"), "m").Systems[0].Dev?.Score);
        Assert.Equal(3, ran.Count(task => task.Stage == 1));
    }

    [Fact]
    public async Task AShortJobIsNotStuckBehindABulkOne()
    {
        using var turns = new SemaphoreSlim(0);
        string bulk = await StartJobAsync(
            new MapKind(line => turns.Wait(TimeSpan.FromMinutes(1)) ? line : ""),
            [.. Enumerable.Repeat("x\n", 30)]
        );
        IActorRef worker = StartWorker();
        turns.Release();
        await UntilAsync(async () => (await Api.GetJobAsync(bulk)).TasksDone == 1);

        // At most the two tasks that the worker holds, and one that it may lease while the short job's input travels.
        string brief = await StartJobAsync(MapKind.Upper, "a\n");
        turns.Release(3);
        Assert.Equal("A\n", await OutputOfAsync(brief));

        Assert.Equal("cancelled", (await Api.CancelJobAsync(bulk)).Status);
        turns.Release(30);
        Assert.InRange((await worker.Ask<WorkerStatus>(new GetWorkerStatus(), RemainingOrDefault)).TasksDone, 2, 7);
        Assert.Equal(0, (await Api.GetStatusAsync()).QueuedTasks);
    }

    [Fact]
    public async Task ALargeBatchBecomesTasksOfTheUsualSize()
    {
        string lines = string.Concat(Enumerable.Range(0, 10_100).Select(number => $"x{number}\n"));
        string job = await StartJobAsync(MapKind.Upper, lines);
        Assert.Equal(21, (await Api.GetJobAsync(job)).QueuedTasks);
        StartWorker(threads: 4);
        Assert.Equal(lines.ToUpperInvariant(), await OutputOfAsync(job));
    }

    [Fact]
    public async Task ALineThatCrashesTheCoordinatorsOwnProcessIsCopiedThrough()
    {
        using var crashed = new SemaphoreSlim(0);
        using var over = new ManualResetEventSlim();
        string job = await StartJobAsync(
            new MapKind(line =>
                line == "b" && crashed.Release() >= 0 && over.Wait(TimeSpan.FromMinutes(2))
                    ? ""
                    : line.ToUpperInvariant()
            ),
            "a\nb\n"
        );

        // The first crash leaves no trace. Two more split the task, and two more give the line up.
        for (int crashes = 0; crashes < 5; crashes++)
        {
            IActorRef worker = StartWorker();
            Assert.True(await crashed.WaitAsync(RemainingOrDefault));
            await worker.GracefulStop(RemainingOrDefault);
            await CrashEntitiesAsync();
        }

        StartWorker();
        Assert.Equal("A\nb\n", await OutputOfAsync(job));
        Assert.Equal([2], (await Api.GetJobAsync(job)).CopiedLines);
        over.Set();
    }

    [Fact]
    public async Task ARemovedJobLeavesNoTrace()
    {
        string job = await StartJobAsync(MapKind.Upper, "a\n");
        await Api.RemoveJobAsync(job);
        await CrashEntitiesAsync();

        Assert.Empty(await Api.ListJobsAsync());
        await Assert.ThrowsAsync<RefusedException>(() => Api.GetJobAsync(job));
        await Assert.ThrowsAsync<RefusedException>(() => Store.ReadAllAsync($"job-{job}", "input/0/1"));
    }

    private static string Note(ConcurrentQueue<string> ran, string line)
    {
        ran.Enqueue(line);
        return line;
    }
}
