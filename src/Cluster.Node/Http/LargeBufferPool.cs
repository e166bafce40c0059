using System.Buffers;
using Microsoft.AspNetCore.Connections;

namespace Cluster.Node.Http;

/// <summary>
/// Gives the HTTP server buffers of 64 KiB from .NET's shared pool. With the server's own buffers of 4 KiB, the upload
/// of a model takes a system call for every 4 KiB.
/// </summary>
internal sealed class LargeBufferPool : MemoryPool<byte>, IMemoryPoolFactory<byte>
{
    private const int BufferBytes = 64 << 10;

    public override int MaxBufferSize => BufferBytes;

    public MemoryPool<byte> Create(MemoryPoolOptions? options = null) => this;

    public override IMemoryOwner<byte> Rent(int minBufferSize = -1) => Shared.Rent(BufferBytes);

    protected override void Dispose(bool disposing) { }
}
