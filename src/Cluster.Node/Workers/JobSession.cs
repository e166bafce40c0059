using System.Diagnostics;
using System.Text;
using Akka.Event;
using Cluster.Engine;
using Cluster.Engine.Models;
using Cluster.Messages;
using Cluster.Node.Jobs;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Workers;

/// <summary>
/// One worker's part in one job. It takes each leased task all the way: it fetches the input, runs the task on a
/// decoding thread, and sends the coordinator the result or the reason for a failure. Several tasks may run at once.
/// Dispose it only when none is running.
/// </summary>
internal sealed class JobSession : IDisposable
{
    // A task of a few lines probably has somebody waiting for it, so it goes to the front of the threads' queue.
    private const int UrgentInputBytes = 4 << 10;

    // An error is sent longer than the coordinator keeps it, so that the coordinator sees where to mark a cut.
    private const int SentErrorLength = 2 * Limits.ErrorLength;

    private readonly string _job;
    private readonly WorkerResources _worker;
    private readonly Entity _coordinator;
    private readonly StageLoader _stages;

    public JobSession(string job, WorkerResources worker)
    {
        _job = job;
        _worker = worker;
        _coordinator = worker.Services.Entities.Job(job);
        _stages = new StageLoader(_coordinator, worker);
    }

    /// <summary>Completes when the job's model is open.</summary>
    public Task Ready => _stages.Ready;

    /// <summary>The parts of the job's model, once it is known.</summary>
    public IReadOnlyList<ModelPart> Parts => _stages.Parts;

    /// <summary>
    /// Returns true if the coordinator has the task's result, and false if it was told of a failure. An exception means
    /// that neither the task nor the job is to blame, and the caller should hand the task back.
    /// </summary>
    public async Task<bool> RunAsync(TaskLease lease)
    {
        try
        {
            Attempt attempt = await AttemptAsync(lease);
            if (attempt.Result is null)
            {
                await SendAsync(
                    new FailTask
                    {
                        Worker = _worker.WorkerId,
                        Task = lease.Task.Id,
                        Error = attempt.Error,
                    }
                );
                return false;
            }

            await DeliverAsync(lease, attempt.Result);
            return true;
        }
        catch (Exception e) when (!MaySucceedElsewhere(e) && !_worker.Stopping.IsCancellationRequested)
        {
            LogIfUnexpected(e, lease);
            await SendAsync(new FailJob { Error = Shorten(e.Message) });
            return false;
        }
    }

    public void Dispose() => _stages.Dispose();

    /// <summary>
    /// Whether another worker, or this one later, may get past a failure, as with a full disk or a coordinator that has
    /// moved. Any other failure would meet every worker, so it fails the job.
    /// </summary>
    private static bool MaySucceedElsewhere(Exception failure)
    {
        bool isFromThisMachine = failure is IOException or UnauthorizedAccessException or OutOfMemoryException;
        bool isFromTheCluster = failure is RefusedException { Kind: RefusalKind.Unavailable or RefusalKind.Conflict };
        return isFromThisMachine || isFromTheCluster || failure is OperationCanceledException;
    }

    /// <summary>A task that was split has only some of the lines of its batch.</summary>
    private static string[] LinesOf(JobTask task, byte[] batch)
    {
        if (batch.Length == 0)
        {
            return [];
        }

        string[] batchLines = Encoding.UTF8.GetString(batch).Split('\n');
        int first = (int)(task.Id.First - task.InputFirst);
        return batchLines.AsSpan(first, task.Id.Count).ToArray();
    }

    private static string Shorten(string error) => error[..Math.Min(error.Length, SentErrorLength)];

    private async Task<Attempt> AttemptAsync(TaskLease lease)
    {
        LoadedStage stage = await _stages.GetAsync(lease);
        byte[] batch = lease.Task.HasLines() ? await _coordinator.ReadAsync(lease.Task.Input, _worker.Stopping) : [];
        bool isUrgent = batch.Length is > 0 and <= UrgentInputBytes;
        return await _worker.Threads.RunAsync(() => Run(stage, lease, batch), isUrgent, _worker.Stopping);
    }

    /// <summary>Runs on a decoding thread. An exception that is not the task's own fault passes through.</summary>
    private Attempt Run(LoadedStage stage, TaskLease lease, byte[] batch)
    {
        try
        {
            string[] lines = LinesOf(lease.Task, batch);
            long started = Stopwatch.GetTimestamp();
            byte[] result = stage.Function(lease, lines);
            _worker.Services.Metrics.CountTask(stage.KindName, lines, Stopwatch.GetElapsedTime(started));
            if (result.Length > Limits.ResultBytes)
            {
                return Attempt.Failed($"Its result is over {Limits.ResultBytes >> 20} MiB.");
            }

            return new Attempt(result, Error: "");
        }
        catch (Exception e) when (e is not (MtcException or RefusedException or OperationCanceledException))
        {
            LogIfUnexpected(e, lease);
            return Attempt.Failed(Shorten($"{e.GetType().Name}: {e.Message}"));
        }
    }

    /// <summary>The coordinator is sent only a message, so the stack trace is logged here.</summary>
    private void LogIfUnexpected(Exception failure, TaskLease lease)
    {
        if (FailureLogging.IfUnexpected(failure) is { } unexpected)
        {
            _worker.Log.Warning(unexpected, "Job {0}: the task at {1} threw.", _job, lease.Task.Id.First);
        }
    }

    private async Task DeliverAsync(TaskLease lease, byte[] result)
    {
        for (int position = 0; position < Chunks.Count(result.Length); position++)
        {
            Chunk chunk = Chunks.Cut(result, position);
            var put = new PutResult
            {
                Worker = _worker.WorkerId,
                Task = lease.Task.Id,
                Position = position,
                Data = chunk.Data,
                Last = chunk.Last,
                Copied = lease.Copy,
            };
            await SendAsync(put);
        }
    }

    private Task<Ack> SendAsync(IMessage message) => _coordinator.AskAsync<Ack>(message, _worker.Stopping);

    /// <summary>A task's result, or else the error that counts against the task.</summary>
    private readonly record struct Attempt(byte[]? Result, string Error)
    {
        public static Attempt Failed(string error) => new(Result: null, error);
    }
}
