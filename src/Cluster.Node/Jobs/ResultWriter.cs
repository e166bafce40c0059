using Akka.Actor;
using Cluster.Messages;

namespace Cluster.Node.Jobs;

/// <summary>
/// Writes one job's results to the database, in batches. One write runs at a time. Results that arrive meanwhile are
/// stored together in the next write and recorded by one event, so the busier a job is, the less each result costs.
/// Only the job's <see cref="JobCoordinator"/> calls this, and it gets a <see cref="WriteEnded"/> for each write.
/// </summary>
internal sealed class ResultWriter(JobData data, IActorRef coordinator)
{
    private readonly ResultInbox _inbox = new();
    private readonly List<Delivery> _nextBatch = [];

    /// <summary>The tasks of the running write and of the next batch.</summary>
    private readonly HashSet<TaskId> _storing = [];

    private bool IsWriting => _storing.Count > _nextBatch.Count;

    /// <summary>Whether a task's whole result has arrived, and is being written or waits for its turn.</summary>
    public bool IsStoring(TaskId task) => _storing.Contains(task);

    /// <summary>
    /// Takes one chunk of a result, and answers the worker. Only the answer to the last chunk is left to the
    /// coordinator, which gives it when the result is durable.
    /// </summary>
    public void Receive(PutResult put, IActorRef worker)
    {
        if (IsStoring(put.Task))
        {
            // That write may still fail, and then this result is needed. So the worker is told to offer it again.
            worker.Tell(
                new Refusal { Kind = RefusalKind.Unavailable, Message = "The database is slow to store a result." }
            );
        }
        else if (!_inbox.TryAdd(put, out byte[]? wholeResult))
        {
            worker.Tell(new Refusal { Kind = RefusalKind.Conflict, Message = "The start of the result was lost." });
        }
        else if (wholeResult is null)
        {
            worker.Tell(new Ack());
        }
        else
        {
            _storing.Add(put.Task);
            _nextBatch.Add(new Delivery(new TaskOutput(put.Task, wholeResult, put.Copied), worker));
            WriteNextBatch();
        }
    }

    /// <summary>Lets go of a write's tasks, whether or not it succeeded, and starts the next write.</summary>
    public void Continue(WriteEnded write)
    {
        _storing.ExceptWith(write.Outputs.Select(output => output.Task));
        WriteNextBatch();
    }

    /// <summary>Forgets the first chunks of results that the job no longer needs.</summary>
    public void DropUnneeded(JobState job) => _inbox.DropUnneeded(job);

    private void WriteNextBatch()
    {
        if (IsWriting || _nextBatch.Count == 0)
        {
            return;
        }

        TaskOutput[] outputs = [.. _nextBatch.Select(delivery => delivery.Output)];
        IActorRef[] workers = [.. _nextBatch.Select(delivery => delivery.Worker)];
        _nextBatch.Clear();
        Task writing = data.WriteResultsAsync(outputs);
        writing.PipeTo(
            coordinator,
            success: () => new WriteEnded(outputs, workers, Failure: null),
            failure: e => new WriteEnded(outputs, workers, e)
        );
    }

    /// <summary>Tells the coordinator how a write went.</summary>
    /// <param name="Outputs">The results in the write.</param>
    /// <param name="Workers">Those who wait for an answer to their last chunk.</param>
    /// <param name="Failure">Null if the results are in the database.</param>
    internal sealed record WriteEnded(TaskOutput[] Outputs, IActorRef[] Workers, Exception? Failure);

    private sealed record Delivery(TaskOutput Output, IActorRef Worker);
}
