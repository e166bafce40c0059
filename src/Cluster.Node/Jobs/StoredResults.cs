using System.Collections.Concurrent;
using Cluster.Engine.Work.Plans;
using Cluster.Messages;

namespace Cluster.Node.Jobs;

/// <summary>
/// A planned job's results in the database, for its <see cref="PlanDriver"/> to replay. Only the journal knows which
/// stages have finished, so the driver must be given a limit, and a result that is missing is an error.
/// </summary>
internal sealed class StoredResults(JobData data) : IResultStore
{
    private readonly ConcurrentDictionary<ResultKey, byte[]> _atHand = [];

    /// <summary>
    /// Keeps a stored result in memory until its stage is read, because all workers would be idle while it was read
    /// back. It is safe to call while another thread reads.
    /// </summary>
    public void KeepAtHand(TaskOutput output) =>
        _atHand[new ResultKey(output.Task.Stage, output.Task.First)] = output.Data;

    public async Task<IReadOnlyList<byte[]>?> ReadStageAsync(int stage, int taskCount)
    {
        byte[][] results = new byte[taskCount][];
        for (int task = 0; task < taskCount; task++)
        {
            results[task] = await ReadAsync(new ResultKey(JobStages.FirstPlanned + stage, task));
        }

        return results;
    }

    private async Task<byte[]> ReadAsync(ResultKey key)
    {
        if (_atHand.TryRemove(key, out byte[]? result))
        {
            return result;
        }

        TaskResult stored = await data.ReadResultAsync(key.JobStage, key.Task);
        return stored.Data.ToByteArray();
    }

    private readonly record struct ResultKey(int JobStage, long Task);
}
