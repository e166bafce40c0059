using Cluster.Engine.PartFiles;
using Cluster.Messages;
using Cluster.Node.Owners;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>
/// Names, writes and reads the large values of one job in the <see cref="ChunkStore"/>: its request, its input, its
/// tasks' results and its outcome. Stored jobs depend on the names, so they never change.
/// </summary>
internal sealed class JobData(ChunkStore store, string job)
{
    /// <summary>What the client asked for, which the job's <see cref="IJobKind"/> reads.</summary>
    public const string RequestName = "request";

    /// <summary>The model.json that a planned job made.</summary>
    public const string OutcomeName = "outcome";

    private const string SharedPrefix = "shared/";
    private const string GatheredPrefix = "gathered/";
    private const int ResultsPerRead = 8;

    private readonly string _owner = Entities.JobPrefix + job;

    /// <summary>Names a batch of input, which is UTF-8 lines that each end in a line feed.</summary>
    public static string InputName(long first, int count) => $"input/{first}/{count}";

    /// <summary>Names the shared input of a planned job's stage.</summary>
    public static string SharedName(int stage) => $"{SharedPrefix}{stage}";

    /// <summary>Names one of the values that a planned job has gathered.</summary>
    public static string GatheredName(int index) => $"{GatheredPrefix}{index}";

    /// <summary>
    /// Whether a name is that of shared or gathered input. The coordinator serves those from its memory. They are never
    /// stored, because a replay of the plan rebuilds them.
    /// </summary>
    public static bool IsStageInput(string name) =>
        name.StartsWith(SharedPrefix, StringComparison.Ordinal)
        || name.StartsWith(GatheredPrefix, StringComparison.Ordinal);

    public Task WriteAsync(string name, byte[] value) => store.WriteAsync(_owner, name, value);

    /// <summary>Stores a model part that the job made, and hands it to its owner.</summary>
    public async Task WritePartAsync(Entities entities, byte[] part)
    {
        string hash = Checksum.OfPart(part);
        Entity owner = entities.Part(hash);
        await store.Uses.NoteAsync(hash);
        await store.WriteAsync(owner.Id, PartOwner.DataName, part);
        await owner.AskAsync<PartInfo>(new AdoptPart { Chunks = Chunks.Count(part.Length) });
    }

    /// <summary>Cuts lines into a batch for each task, stores them, and returns the number of lines in each.</summary>
    /// <param name="first">The number of the first line in the job's input, counted from 0.</param>
    /// <param name="lines">UTF-8 that ends in a line feed.</param>
    /// <param name="taskBytes">A batch takes no further line once it has this many bytes.</param>
    public async Task<int[]> WriteInputAsync(long first, ReadOnlyMemory<byte> lines, int taskBytes)
    {
        List<NamedValue> batches = [];
        List<int> lineCounts = [];
        while (!lines.IsEmpty)
        {
            BatchSize size = MeasureNextBatch(first, lines.Span, taskBytes);
            batches.Add(new NamedValue(InputName(first, size.Lines), lines[..size.Bytes]));
            lineCounts.Add(size.Lines);
            first += size.Lines;
            lines = lines[size.Bytes..];
        }

        await store.WriteAsync(_owner, batches);
        return [.. lineCounts];
    }

    /// <summary>Stores results in one transaction.</summary>
    public Task WriteResultsAsync(IEnumerable<TaskOutput> outputs) =>
        store.WriteAsync(_owner, outputs.Select(ToStored));

    public Task<byte[]> ReadAsync(string name) => store.ReadAllAsync(_owner, name);

    public Task<Chunk> ReadChunkAsync(ReadChunk read) => store.ReadAsync(_owner, read.Name, read.Position);

    /// <summary>
    /// Reads the output from line <paramref name="first"/> on: one or more consecutive results, joined into one. A task
    /// must start at that line, and every line before <paramref name="ready"/> must have its result.
    /// </summary>
    public async Task<TaskResult> ReadOutputAsync(long first, long ready)
    {
        Dictionary<string, ByteString> smallResults = await store.ReadSmallAsync(
            _owner,
            firstName: ResultName(JobStages.OfLines, first),
            lastName: ResultName(JobStages.OfLines, ready - 1),
            ResultsPerRead
        );
        List<ByteString> outputs = [];
        int lines = 0;
        while (smallResults.TryGetValue(ResultName(JobStages.OfLines, first + lines), out ByteString? stored))
        {
            TaskResult result = TaskResult.Parser.ParseFrom(stored);
            outputs.Add(result.Data);
            lines += result.Count;
        }

        if (lines == 0)
        {
            // The first result has several chunks, so it is read by itself.
            return await ReadResultAsync(JobStages.OfLines, first);
        }

        return new TaskResult { Count = lines, Data = UnsafeByteOperations.UnsafeWrap(Chunks.Join(outputs)) };
    }

    /// <summary>The result of the task with this <see cref="TaskId.Stage"/> and <see cref="TaskId.First"/>.</summary>
    public async Task<TaskResult> ReadResultAsync(int stage, long first) =>
        TaskResult.Parser.ParseFrom(await ReadAsync(ResultName(stage, first)));

    public Task DeleteAsync() => store.DeleteAsync(_owner);

    /// <summary>The number is padded, so that names sort as their lines do.</summary>
    private static string ResultName(int stage, long first) => $"result/{stage}/{first:D15}";

    /// <summary>A result says how many lines it covers, so a reader finds the next however tasks were split.</summary>
    private static NamedValue ToStored(TaskOutput output)
    {
        var result = new TaskResult { Count = output.Task.Count, Data = UnsafeByteOperations.UnsafeWrap(output.Data) };
        return new NamedValue(ResultName(output.Task.Stage, output.Task.First), result.ToByteArray());
    }

    /// <summary>How much of the text the task that starts at this line takes. It takes at least one line.</summary>
    private static BatchSize MeasureNextBatch(long firstLine, ReadOnlySpan<byte> text, int taskBytes)
    {
        int scale = firstLine < Limits.LargerTasksFromLine ? 1 : Limits.LargerTaskScale;
        int lines = 0;
        int bytes = 0;
        do
        {
            bytes += text[bytes..].IndexOf((byte)'\n') + 1;
            lines++;
        } while (bytes < text.Length && lines < scale * Limits.TaskLines && bytes < scale * taskBytes);

        return new BatchSize(lines, bytes);
    }

    private readonly record struct BatchSize(int Lines, int Bytes);
}
