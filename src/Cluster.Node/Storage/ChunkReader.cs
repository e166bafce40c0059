using System.Runtime.CompilerServices;
using Cluster.Messages;
using Google.Protobuf;

namespace Cluster.Node.Storage;

/// <summary>
/// Reads a large value from the entity that owns it, wherever that runs, a chunk to a message. Only a few requests are
/// under way at a time, so a slow reader is never flooded.
/// </summary>
internal static class ChunkReader
{
    private const int MostRequestsInFlight = 4;

    public static async Task CopyAsync(
        this Entity owner,
        string name,
        Stream destination,
        CancellationToken cancellation
    )
    {
        await foreach (ByteString data in ReadChunksAsync(owner, name, cancellation))
        {
            await destination.WriteAsync(data.Memory, cancellation);
        }
    }

    public static async Task<byte[]> ReadAsync(this Entity owner, string name, CancellationToken cancellation)
    {
        List<ByteString> chunks = [];
        await foreach (ByteString data in ReadChunksAsync(owner, name, cancellation))
        {
            chunks.Add(data);
        }

        return Chunks.Join(chunks);
    }

    private static async IAsyncEnumerable<ByteString> ReadChunksAsync(
        Entity owner,
        string name,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        Queue<Task<Chunk>> inFlight = [];
        int nextPosition = 0;

        // Most values have one chunk, so the first is asked for alone. After that, some requests overshoot the end of
        // the value. Those are refused, and never awaited.
        int window = 1;
        while (true)
        {
            while (inFlight.Count < window)
            {
                var read = new ReadChunk { Name = name, Position = nextPosition };
                inFlight.Enqueue(owner.AskAsync<Chunk>(read, cancellation));
                nextPosition++;
            }

            Chunk chunk = await inFlight.Dequeue();
            yield return chunk.Data;
            if (chunk.Last)
            {
                yield break;
            }

            window = MostRequestsInFlight;
        }
    }
}
