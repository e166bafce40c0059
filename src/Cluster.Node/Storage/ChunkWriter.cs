using System.Buffers;
using Cluster.Messages;
using Google.Protobuf;

namespace Cluster.Node.Storage;

/// <summary>Takes a value that is being written straight into chunks, so that it is never in memory twice.</summary>
internal sealed class ChunkWriter : IBufferWriter<byte>
{
    private readonly List<Chunk> _chunks = [];
    private byte[] _buffer = [];
    private int _used;

    public void Advance(int count) => _used += count;

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        if (_buffer.Length - _used < Math.Max(1, sizeHint))
        {
            Close(last: false);
            _buffer = GC.AllocateUninitializedArray<byte>(Limits.ChunkBytes);
        }

        return _buffer.AsMemory(_used);
    }

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;

    public List<Chunk> Finish()
    {
        Close(last: true);
        return _chunks;
    }

    private void Close(bool last)
    {
        if (_used > 0 || last)
        {
            _chunks.Add(new Chunk { Data = UnsafeByteOperations.UnsafeWrap(_buffer.AsMemory(0, _used)), Last = last });
        }

        _used = 0;
    }
}
