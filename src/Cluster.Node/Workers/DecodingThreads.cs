namespace Cluster.Node.Workers;

/// <summary>
/// Threads of our own for the engine's work. Urgent work goes first, and the rest in order. On the pool that actors share,
/// decoding would hold up heartbeats, and a healthy node would be taken for dead.
/// </summary>
internal sealed class DecodingThreads : IDisposable
{
    private readonly PriorityQueue<Action, (bool CanWait, long Number)> _queue = new();
    private long _queued;
    private bool _closed;

    public DecodingThreads(int count)
    {
        Count = count;
        for (int index = 0; index < count; index++)
        {
            new Thread(Work) { IsBackground = true, Name = $"decode-{index}" }.Start();
        }
    }

    public int Count { get; }

    /// <summary>Work that is cancelled before its turn is skipped. Work that has begun runs to its end, because it may be reading a mapped model.</summary>
    public Task<T> RunAsync<T>(Func<T> work, bool urgent, CancellationToken cancellation)
    {
        var done = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_queue)
        {
            cancellation.ThrowIfCancellationRequested();
            ObjectDisposedException.ThrowIf(_closed, this);
            _queue.Enqueue(Run, (!urgent, _queued++));
            Monitor.Pulse(_queue);
        }

        return done.Task;

        void Run()
        {
            try
            {
                cancellation.ThrowIfCancellationRequested();
                done.SetResult(work());
            }
            catch (Exception e)
            {
                done.SetException(e);
            }
        }
    }

    public void Dispose()
    {
        lock (_queue)
        {
            _closed = true;
            Monitor.PulseAll(_queue);
        }
    }

    private void Work()
    {
        while (Take() is { } work)
        {
            work();
        }
    }

    private Action? Take()
    {
        lock (_queue)
        {
            while (_queue.Count == 0 && !_closed)
            {
                Monitor.Wait(_queue);
            }

            return _queue.TryDequeue(out Action? work, out _) ? work : null;
        }
    }
}
