using Cluster.Messages;
using Google.Protobuf;

namespace Cluster.Node.Storage;

/// <summary>Cuts a value into chunks and joins them again. An empty value has one empty chunk.</summary>
internal static class Chunks
{
    public static int Count(long bytes) => (int)Math.Max(1, (bytes + Limits.ChunkBytes - 1) / Limits.ChunkBytes);

    /// <summary>The chunk shares the memory of <paramref name="value"/>, which must not change afterwards.</summary>
    public static Chunk Cut(ReadOnlyMemory<byte> value, int position)
    {
        int start = position * Limits.ChunkBytes;
        int length = Math.Min(Limits.ChunkBytes, value.Length - start);
        return new Chunk
        {
            Data = UnsafeByteOperations.UnsafeWrap(value.Slice(start, length)),
            Last = start + length == value.Length,
        };
    }

    public static byte[] Join(IEnumerable<ByteString> chunks)
    {
        ByteString[] all = [.. chunks];
        byte[] value = new byte[all.Sum(chunk => chunk.Length)];
        int at = 0;
        foreach (ByteString chunk in all)
        {
            chunk.CopyTo(value, at);
            at += chunk.Length;
        }

        return value;
    }
}
