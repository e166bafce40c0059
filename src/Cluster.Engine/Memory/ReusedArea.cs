namespace Cluster.Engine.Memory;

/// <summary>One thread's blocks for one batch of work. The next batch uses the same memory, so none waits for the collector.</summary>
internal sealed unsafe class ReusedArea : IBlockArea
{
    private readonly List<Block<long>> _buffers = [];
    private int _used;

    /// <summary>Batches ask for about the same sizes in the same order, so each request gets the buffer that it had last time.</summary>
    public void* Allocate(long bytes)
    {
        int length = checked((int)((bytes + sizeof(long) - 1) / sizeof(long)));
        if (_used == _buffers.Count)
        {
            _buffers.Add(default);
        }

        if (_buffers[_used].Length < length)
        {
            // Room to spare costs nothing until it is touched.
            _buffers[_used] = new Block<long>(length + (length / 2));
        }
        else
        {
            _buffers[_used].Span[..length].Clear();
        }

        return _buffers[_used++].Pointer;
    }

    /// <summary>Ends every block.</summary>
    public void Reset() => _used = 0;
}
