using Cluster.Messages;

namespace Cluster.Node.Storage;

/// <summary>Streams something large from the entity that owns it. Each answer is the acknowledgement that lets another chunk be asked for.</summary>
internal static class ChunkReader
{
    private const int Window = 4;

    public static async Task CopyAsync(this Entity owner, string name, Stream destination, CancellationToken cancellation)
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
            await destination.WriteAsync(chunk.Data.Memory, cancellation);
            if (chunk.Last)
            {
                return;
            }
        }
    }

    public static async Task<byte[]> ReadAsync(this Entity owner, string name, CancellationToken cancellation)
    {
        using var value = new MemoryStream();
        await owner.CopyAsync(name, value, cancellation);
        return value.ToArray();
    }
}
