using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>Collects results that arrive in chunks.</summary>
internal sealed class ResultInbox
{
    private readonly Dictionary<(TaskId Task, string Worker), List<ByteString>> _partial = [];

    /// <summary>Takes a chunk, and gives the whole result with the last. False if earlier chunks went to an earlier coordinator.</summary>
    public bool TryAdd(PutResult put, out byte[]? whole)
    {
        whole = null;
        if (!_partial.Remove((put.Task, put.Worker), out List<ByteString>? chunks))
        {
            chunks = [];
        }

        if (put.Position < 0 || put.Position > chunks.Count || put.Position >= Chunks.Count(Limits.ResultBytes))
        {
            return false;
        }

        chunks.RemoveRange(put.Position, chunks.Count - put.Position);
        chunks.Add(put.Data);
        if (put.Last)
        {
            whole = Chunks.Join(chunks);
        }
        else
        {
            _partial[(put.Task, put.Worker)] = chunks;
        }

        return true;
    }

    /// <summary>Forgets the beginnings of results that the job no longer needs.</summary>
    public void Prune(JobState job)
    {
        foreach (var key in _partial.Keys.Where(key => job.Find(key.Task) is null).ToList())
        {
            _partial.Remove(key);
        }
    }
}
