using System.Buffers;
using System.IO.Hashing;
using Cluster.Engine.Work;
using Microsoft.Win32.SafeHandles;

namespace Cluster.Engine.PartFiles;

/// <summary>
/// Content hashes, as 32 hex digits. A file's hash is the XXH128 of the XXH128s of its 4 MiB blocks, so that
/// every core can help to check a large model as it opens. It detects damage; it is no defence against forgery.
/// </summary>
internal static class Checksum
{
    private const int BlockBytes = 4 << 20;
    private const int HashBytes = 16;

    // Small enough to stay in the core's own cache between the read and the hash.
    private const int BufferBytes = 128 << 10;

    public static string Of(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(XxHash128.Hash(bytes));

    public static string OfFile(string path)
    {
        using SafeFileHandle file = File.OpenHandle(path, share: FileShare.Read | FileShare.Delete);
        int blocks = (int)((RandomAccess.GetLength(file) + BlockBytes - 1) / BlockBytes);
        byte[] hashes = new byte[blocks * HashBytes];
        new WorkContext().For(blocks, block =>
            HashBlock(file, (long)block * BlockBytes, hashes.AsSpan(block * HashBytes))
        );
        return Of(hashes);
    }

    /// <summary>What <see cref="OfFile"/> would give for a file of these bytes.</summary>
    public static string OfPart(byte[] bytes) =>
        Of([.. bytes.Chunk(BlockBytes).SelectMany(block => XxHash128.Hash(block))]);

    public static bool IsValid(string text) => text.Length == 2 * HashBytes && text.All(char.IsAsciiHexDigitLower);

    private static void HashBlock(SafeFileHandle file, long start, Span<byte> result)
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(BufferBytes);
        var hash = new XxHash128();
        int done = 0;
        while (done < BlockBytes)
        {
            int read = RandomAccess.Read(
                file,
                buffer.AsSpan(0, Math.Min(BufferBytes, BlockBytes - done)),
                start + done
            );
            if (read == 0)
            {
                break;
            }

            hash.Append(buffer.AsSpan(0, read));
            done += read;
        }

        hash.GetCurrentHash(result);
        ArrayPool<byte>.Shared.Return(buffer);
    }
}
