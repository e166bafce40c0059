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

/// <summary>Coordinators and workers together. A test plays the part of any worker that misbehaves.</summary>
public sealed class JobActorTests : EntityKit
{
    // How long a task that a test holds up waits at most, so that a test which fails does not leave it waiting.
    private static readonly TimeSpan LongestBlock = TimeSpan.FromMinutes(2);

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
        TaskLease lease = await LeaseAsync(job, "frozen");
        StartWorker();
        Assert.Equal("A\nB\n", await OutputOfAsync(job));

        await DeliverAsync(lease, "frozen", "late\n");
        Assert.Equal("A\nB\n", await OutputOfAsync(job));
    }

    [Fact]
    public async Task ALostLeaseIsCountedBeforeItsTaskIsLeasedAgain()
    {
        string job = await StartJobAsync(MapKind.Upper, "a\n");
        await LeaseAsync(job, "frozen");

        // Requests keep coming in bursts, so some are queued at the moment when the lease runs out.
        using var deadline = new CancellationTokenSource(RemainingOrDefault);
        Entity coordinator = Entities.Job(job);
        var request = new RequestTask { Worker = "eager" };
        TaskLease? next = null;
        while (next is null)
        {
            IEnumerable<Task<IMessage>> burst = Enumerable
                .Range(0, 500)
                .Select(_ => coordinator.AskAsync<IMessage>(request, deadline.Token));
            IMessage[] replies = await Task.WhenAll(burst);
            next = replies.OfType<TaskLease>().SingleOrDefault();
        }

        Assert.Equal(1, next.Task.Failures);
    }

    [Fact]
    public async Task AStoppingWorkerHandsItsTaskBack()
    {
        using var started = new SemaphoreSlim(0);
        using var mayFinish = new ManualResetEventSlim();
        string job = await StartJobAsync(new MapKind(Block), "a\n");
        IActorRef worker = StartWorker();
        Assert.True(await started.WaitAsync(RemainingOrDefault));
        Entities.Job(job).Tell(new RequestTask { Worker = "idle" }, TestActor);
        await ExpectMsgAsync<NoTask>();

        await worker.Ask<Ack>(new Worker.HandBack(), RemainingOrDefault);

        await ExpectMsgAsync<TasksAvailable>();
        Entities.Job(job).Tell(new RequestTask { Worker = "idle" }, TestActor);
        TaskLease lease = await ExpectMsgAsync<TaskLease>();
        Assert.Equal(0, lease.Task.Failures);
        mayFinish.Set();

        string Block(string line)
        {
            started.Release();
            mayFinish.Wait(LongestBlock);
            return line;
        }
    }

    [Fact]
    public async Task AFailingLineIsCopiedThroughAndReported()
    {
        string lines = string.Concat(Enumerable.Range(1, 100).Select(number => $"line {number}\n"));
        string job = await StartJobAsync(new MapKind(UpperButFailAt42), lines);
        StartWorker(threads: 2);

        string expected = lines.ToUpperInvariant().Replace("LINE 42", "line 42", StringComparison.Ordinal);
        Assert.Equal(expected, await OutputOfAsync(job));
        Assert.Equal([42], (await Api.GetJobAsync(job)).CopiedLines);

        static string UpperButFailAt42(string line) =>
            line == "line 42" ? throw new InvalidOperationException() : line.ToUpperInvariant();
    }

    [Fact]
    public async Task AnErrorThatTheUserMustMendFailsTheJob()
    {
        string job = await StartJobAsync(new MapKind(_ => throw new MtcException("Retrain it.")), "a\nb\n");
        StartWorker();

        JobInfo end = await EndOfAsync(job);
        Assert.Equal("failed", end.Status);
        Assert.Equal("Retrain it.", end.Error);
        Assert.Equal(0, end.CopiedCount);
    }

    [Fact]
    public async Task AJobWakesByItselfAfterACrashAndRepeatsNoFinishedTask()
    {
        // Each batch is an event, and these are enough for a snapshot.
        string[] batches = [.. Enumerable.Range(0, 210).Select(number => $"x{number}\n")];
        var linesRun = new ConcurrentQueue<string>();
        string job = await StartJobAsync(new MapKind(NoteLine), batches);
        await DeliverAsync(await LeaseAsync(job, "early"), "early", "x0\n");

        await CrashEntitiesAsync();
        StartWorker(threads: 2);

        // Nobody but the worker talks to the job until it is done.
        await UntilAsync(() => Task.FromResult(linesRun.Contains("x209")));
        Assert.Equal(string.Concat(batches), await OutputOfAsync(job));
        Assert.DoesNotContain("x0", linesRun);

        string NoteLine(string line)
        {
            linesRun.Enqueue(line);
            return line;
        }
    }

    [Fact]
    public async Task APlannedJobRecoversInTheMiddleOfAStageAndPublishesItsModel()
    {
        await Api.PublishModelAsync("m", Manifest.ToBytes());
        using var mayGoOn = new ManualResetEventSlim();
        var middleTask = new SumKind.SumTask(Stage: 1, Number: 1);
        var tasksRun = new ConcurrentQueue<SumKind.SumTask>();
        string job = await StartJobAsync(new SumKind(NoteAndBlockInTheMiddle));
        StartWorker();
        await UntilAsync(() => Task.FromResult(tasksRun.Contains(middleTask)));

        await CrashEntitiesAsync();
        mayGoOn.Set();

        Assert.Equal(JobInfo.Finished, (await EndOfAsync(job)).Status);
        ModelManifest published = ModelManifest.Parse(await Api.GetManifestAsync("m"), "m");
        Assert.Equal(66, published.Systems[0].Dev?.Score);
        Assert.Equal(3, tasksRun.Count(task => task.Stage == 0));

        void NoteAndBlockInTheMiddle(SumKind.SumTask task)
        {
            tasksRun.Enqueue(task);
            if (task == middleTask)
            {
                Assert.True(mayGoOn.Wait(LongestBlock));
            }
        }
    }

    [Fact]
    public async Task AShortJobIsNotStuckBehindABulkOne()
    {
        // Each of the bulk job's tasks needs a permit to finish.
        using var permits = new SemaphoreSlim(0);
        var blocking = new MapKind(line => permits.Wait(LongestBlock) ? line : "");
        string bulkJob = await StartJobAsync(blocking, [.. Enumerable.Repeat("x\n", 30)]);
        IActorRef worker = StartWorker();
        permits.Release();
        await UntilAsync(async () => (await Api.GetJobAsync(bulkJob)).TasksDone == 1);

        // The short job waits at most for the two tasks that the worker holds, and for one that it may lease while
        // the short job's input travels.
        string shortJob = await StartJobAsync(MapKind.Upper, "a\n");
        permits.Release(3);
        Assert.Equal("A\n", await OutputOfAsync(shortJob));

        Assert.Equal("cancelled", (await Api.CancelJobAsync(bulkJob)).Status);
        permits.Release(30);
        WorkerStatus status = await worker.Ask<WorkerStatus>(new GetWorkerStatus(), RemainingOrDefault);
        Assert.InRange(status.TasksDone, 2, 7);
        Assert.Equal(0, (await Api.GetStatusAsync()).QueuedTasks);
    }

    [Fact]
    public async Task ALargeBatchBecomesTasksOfTheUsualSize()
    {
        string lines = string.Concat(Enumerable.Range(0, 10_100).Select(number => $"x{number}\n"));
        string job = await StartJobAsync(MapKind.Upper, lines);

        // Twenty tasks of 500 lines, and one of 100.
        Assert.Equal(21, (await Api.GetJobAsync(job)).QueuedTasks);
        StartWorker(threads: 4);
        Assert.Equal(lines.ToUpperInvariant(), await OutputOfAsync(job));
    }

    [Fact]
    public async Task ALineThatCrashesTheCoordinatorsOwnProcessIsCopiedThrough()
    {
        using var reachedFatalLine = new SemaphoreSlim(0);
        using var testIsOver = new ManualResetEventSlim();
        string job = await StartJobAsync(new MapKind(UpperButHangAtB), "a\nb\n");

        // The first crash leaves no trace. Two more split the task, and two more give the line up.
        for (int crashes = 0; crashes < 5; crashes++)
        {
            IActorRef worker = StartWorker();
            Assert.True(await reachedFatalLine.WaitAsync(RemainingOrDefault));
            await worker.GracefulStop(RemainingOrDefault);
            await CrashEntitiesAsync();
        }

        StartWorker();
        Assert.Equal("A\nb\n", await OutputOfAsync(job));
        Assert.Equal([2], (await Api.GetJobAsync(job)).CopiedLines);
        testIsOver.Set();

        string UpperButHangAtB(string line)
        {
            if (line == "b")
            {
                reachedFatalLine.Release();
                testIsOver.Wait(LongestBlock);
            }

            return line.ToUpperInvariant();
        }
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

    private Task<TaskLease> LeaseAsync(string job, string worker) =>
        Entities.Job(job).AskAsync<TaskLease>(new RequestTask { Worker = worker });

    private Task<Ack> DeliverAsync(TaskLease lease, string worker, string result)
    {
        var put = new PutResult
        {
            Worker = worker,
            Task = lease.Task.Id,
            Data = ByteString.CopyFromUtf8(result),
            Last = true,
        };
        return Entities.Job(lease.Job).AskAsync<Ack>(put);
    }
}
