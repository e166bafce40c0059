using Cluster.Messages;
using Google.Protobuf;

namespace Cluster.Node.Storage;

/// <summary>Streams something large from the entity that owns it. Each answer is the acknowledgement that lets another chunk be asked for.</summary>
internal static class ChunkReader
{
    private const int Window = 4;

    public static Task CopyAsync(this Entity owner, string name, Stream destination, CancellationToken cancellation) =>
        owner.ForEachAsync(name, data => destination.WriteAsync(data.Memory, cancellation), cancellation);

    public static async Task<byte[]> ReadAsync(this Entity owner, string name, CancellationToken cancellation)
    {
        var chunks = new List<ByteString>();
        await owner.ForEachAsync(name, Keep, cancellation);
        return Chunks.Join(chunks);

        ValueTask Keep(ByteString data)
        {
            chunks.Add(data);
            return ValueTask.CompletedTask;
        }
    }

    private static async Task ForEachAsync(
        this Entity owner,
        string name,
        Func<ByteString, ValueTask> take,
        CancellationToken cancellation
    )
    {
        // Most values have one chunk. For the others, the requests that overshoot the end are refused, and never awaited.
        var coming = new Queue<Task<Chunk>>();
        for (int asked = 0, window = 1; ; window = Window)
        {
            while (coming.Count < window)
            {
                coming.Enqueue(owner.AskAsync<Chunk>(new ReadChunk { Name = name, Position = asked++ }, cancellation));
            }

            Chunk chunk = await coming.Dequeue();
            await take(chunk.Data);
            if (chunk.Last)
            {
                return;
            }
        }
    }
}
