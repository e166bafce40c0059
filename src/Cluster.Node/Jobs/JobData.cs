using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>What one job keeps among the chunks, and under which names.</summary>
internal sealed class JobData(ChunkStore store, string job)
{
    public const string RequestName = "request";
    public const string SharedPrefix = "shared/";

    /// <summary>The model.json that a planned job made.</summary>
    public const string OutcomeName = "outcome";

    private readonly string _owner = Entities.JobPrefix + job;

    /// <summary>A batch is UTF-8 lines, each ended by a line feed.</summary>
    public static string InputName(long first, int count) => $"input/{first}/{count}";

    /// <summary>Served from the coordinator's memory and never stored, because a replay rebuilds it.</summary>
    public static string SharedName(int stage) => $"{SharedPrefix}{stage}";

    public Task WriteAsync(string name, byte[] value) => store.WriteAsync(_owner, name, value);

    public Task<byte[]> ReadAsync(string name) => store.ReadAllAsync(_owner, name);

    public Task<Chunk> ReadChunkAsync(ReadChunk read) => store.ReadAsync(_owner, read.Name, read.Position);

    /// <summary>A result records how many lines it covers, so a reader can step through results however tasks were split.</summary>
    public Task WriteResultAsync(TaskId task, byte[] result) =>
        WriteAsync(ResultName(task.Stage, task.First), new TaskResult { Count = task.Count, Data = UnsafeByteOperations.UnsafeWrap(result) }.ToByteArray());

    public async Task<TaskResult> ReadResultAsync(int stage, long first) => TaskResult.Parser.ParseFrom(await ReadAsync(ResultName(stage, first)));

    public Task DeleteAsync() => store.DeleteAsync(_owner);

    private static string ResultName(int stage, long first) => $"result/{stage}/{first}";
}
