using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>
/// Puts together the results that workers send in chunks. Two workers may send the same task's result at once, so each
/// worker's chunks are kept apart.
/// </summary>
internal sealed class ResultInbox
{
    private readonly Dictionary<Transfer, List<ByteString>> _unfinished = [];

    /// <summary>
    /// Takes a chunk, and with the last one gives the whole result. It drops the transfer and returns false if the
    /// result is too long, or if earlier chunks are missing, as when they went to an earlier coordinator.
    /// </summary>
    public bool TryAdd(PutResult put, out byte[]? wholeResult)
    {
        wholeResult = null;
        var transfer = new Transfer(put.Task, put.Worker);
        if (!_unfinished.Remove(transfer, out List<ByteString>? chunks))
        {
            chunks = [];
        }

        bool leavesGap = put.Position > chunks.Count;
        bool isOutOfRange = put.Position < 0 || put.Position >= Chunks.Count(Limits.ResultBytes);
        if (leavesGap || isOutOfRange)
        {
            return false;
        }

        // A chunk that is sent again replaces its first copy and all that followed.
        chunks.RemoveRange(put.Position, chunks.Count - put.Position);
        chunks.Add(put.Data);
        if (put.Last)
        {
            wholeResult = Chunks.Join(chunks);
        }
        else
        {
            _unfinished[transfer] = chunks;
        }

        return true;
    }

    /// <summary>Forgets the first chunks of results that the job no longer needs.</summary>
    public void DropUnneeded(JobState job)
    {
        Transfer[] unneeded = [.. _unfinished.Keys.Where(transfer => job.Find(transfer.Task) is null)];
        foreach (Transfer transfer in unneeded)
        {
            _unfinished.Remove(transfer);
        }
    }

    private readonly record struct Transfer(TaskId Task, string Worker);
}
