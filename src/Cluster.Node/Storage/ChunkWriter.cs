using System.Buffers;
using Cluster.Messages;
using Google.Protobuf;

namespace Cluster.Node.Storage;

/// <summary>
/// A buffer that collects what is written to it as chunks that are ready to send, so that a large value is never in
/// memory twice. A writer must not ask for more than <see cref="Limits.ChunkBytes"/> at once.
/// </summary>
internal sealed class ChunkWriter : IBufferWriter<byte>
{
    private readonly List<Chunk> _chunks = [];
    private byte[] _buffer = [];
    private int _used;

    public void Advance(int count) => _used += count;

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        int freeBytes = _buffer.Length - _used;
        if (freeBytes < Math.Max(1, sizeHint))
        {
            EndChunk(last: false);
            _buffer = GC.AllocateUninitializedArray<byte>(Limits.ChunkBytes);
        }

        return _buffer.AsMemory(_used);
    }

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;

    /// <summary>Returns all the chunks. Nothing may be written afterwards.</summary>
    public List<Chunk> Finish()
    {
        EndChunk(last: true);
        return _chunks;
    }

    private void EndChunk(bool last)
    {
        if (_used > 0 || last)
        {
            _chunks.Add(new Chunk { Data = UnsafeByteOperations.UnsafeWrap(_buffer.AsMemory(0, _used)), Last = last });
        }

        _used = 0;
    }
}
