using Cluster.Engine.PartFiles;
using Cluster.Messages;
using Cluster.Node.Owners;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>What one job keeps among the chunks, and under which names.</summary>
internal sealed class JobData(ChunkStore store, string job)
{
    public const string RequestName = "request";
    public const string SharedPrefix = "shared/";
    public const string GatheredPrefix = "gathered/";

    /// <summary>The model.json that a planned job made.</summary>
    public const string OutcomeName = "outcome";

    private const int ResultsPerRead = 8;

    private readonly string _owner = Entities.JobPrefix + job;

    /// <summary>A batch is UTF-8 lines, each ended by a line feed.</summary>
    public static string InputName(long first, int count) => $"input/{first}/{count}";

    /// <summary>Served from the coordinator's memory and never stored, because a replay rebuilds it.</summary>
    public static string SharedName(int stage) => $"{SharedPrefix}{stage}";

    /// <summary>Likewise.</summary>
    public static string GatheredName(int index) => $"{GatheredPrefix}{index}";

    public Task WriteAsync(string name, byte[] value) => store.WriteAsync(_owner, name, value);

    /// <summary>Hands a model part that the job made to its owner.</summary>
    public async Task WritePartAsync(Entities entities, byte[] part)
    {
        string hash = Checksum.OfPart(part);
        await store.Uses.NoteAsync(hash);
        await store.WriteAsync(entities.Part(hash).Id, PartOwner.DataName, part);
        await entities.Part(hash).AskAsync<PartInfo>(new AdoptPart { Chunks = Chunks.Count(part.Length) });
    }

    /// <summary>Cuts lines into batches of a task each, stores them, and returns the number of lines in each.</summary>
    public async Task<int[]> WriteInputAsync(long first, ReadOnlyMemory<byte> lines, int taskBytes)
    {
        var batches = new List<(string Name, ReadOnlyMemory<byte> Value)>();
        var counts = new List<int>();
        while (!lines.IsEmpty)
        {
            (int count, int bytes, int scale) = (0, 0, first < Limits.LateLine ? 1 : Limits.LateTaskScale);
            for (
                ;
                bytes < lines.Length && (count == 0 || (count < scale * Limits.TaskLines && bytes < scale * taskBytes));
                count++
            )
            {
                bytes += lines.Span[bytes..].IndexOf((byte)'\n') + 1;
            }

            batches.Add((InputName(first, count), lines[..bytes]));
            counts.Add(count);
            first += count;
            lines = lines[bytes..];
        }

        await store.WriteAsync(_owner, batches);
        return [.. counts];
    }

    public Task<byte[]> ReadAsync(string name) => store.ReadAllAsync(_owner, name);

    public Task<Chunk> ReadChunkAsync(ReadChunk read) => store.ReadAsync(_owner, read.Name, read.Position);

    /// <summary>A result records how many lines it covers, so a reader can step through results however tasks were split.</summary>
    public Task WriteResultsAsync(IEnumerable<(TaskId Task, byte[] Data)> results) =>
        store.WriteAsync(
            _owner,
            results.Select(result =>
                (
                    ResultName(result.Task.Stage, result.Task.First),
                    new ReadOnlyMemory<byte>(
                        new TaskResult
                        {
                            Count = result.Task.Count,
                            Data = UnsafeByteOperations.UnsafeWrap(result.Data),
                        }.ToByteArray()
                    )
                )
            )
        );

    /// <summary>One or more consecutive results as one, from line <paramref name="first"/> on. All before <paramref name="ready"/> must be complete.</summary>
    public async Task<TaskResult> ReadOutputAsync(long first, long ready)
    {
        Dictionary<string, ByteString> small = await store.ReadSmallAsync(
            _owner,
            ResultName(0, first),
            ResultName(0, ready - 1),
            ResultsPerRead
        );
        var results = new List<ByteString>();
        int count = 0;
        while (small.TryGetValue(ResultName(0, first + count), out ByteString? stored))
        {
            TaskResult result = TaskResult.Parser.ParseFrom(stored);
            results.Add(result.Data);
            count += result.Count;
        }

        return count > 0
            ? new TaskResult { Count = count, Data = UnsafeByteOperations.UnsafeWrap(Chunks.Join(results)) }
            : await ReadResultAsync(0, first);
    }

    public async Task<TaskResult> ReadResultAsync(int stage, long first) =>
        TaskResult.Parser.ParseFrom(await ReadAsync(ResultName(stage, first)));

    public Task DeleteAsync() => store.DeleteAsync(_owner);

    // Padded, so that names sort as their lines do.
    private static string ResultName(int stage, long first) => $"result/{stage}/{first:D15}";
}
