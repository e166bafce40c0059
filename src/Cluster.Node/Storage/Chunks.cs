using Cluster.Messages;
using Google.Protobuf;

namespace Cluster.Node.Storage;

/// <summary>
/// Cuts a value into chunks, each of which fits in a message or a database row, and joins them again. Every chunk but
/// the last has <see cref="Limits.ChunkBytes"/>. An empty value has one empty chunk.
/// </summary>
internal static class Chunks
{
    public static int Count(long bytes) => (int)Math.Max(1, (bytes + Limits.ChunkBytes - 1) / Limits.ChunkBytes);

    /// <summary>One chunk, counted from 0. It shares the value's memory, which must not change afterwards.</summary>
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
        int filled = 0;
        foreach (ByteString chunk in all)
        {
            chunk.CopyTo(value, filled);
            filled += chunk.Length;
        }

        return value;
    }
}
