using System.Buffers;
using Microsoft.AspNetCore.Connections;

namespace Cluster.Node.Http;

/// <summary>Buffers for the HTTP server. With its own, of 4 KiB, a model's upload takes a system call for every 4 KiB.</summary>
internal sealed class LargeBlocks : MemoryPool<byte>, IMemoryPoolFactory<byte>
{
    private const int BlockBytes = 64 << 10;

    public override int MaxBufferSize => BlockBytes;

    public MemoryPool<byte> Create(MemoryPoolOptions? options = null) => this;

    public override IMemoryOwner<byte> Rent(int minBufferSize = -1) => Shared.Rent(BlockBytes);

    protected override void Dispose(bool disposing) { }
}
