namespace Cluster.Node.Workers;

/// <summary>
/// Dedicated threads for the engine's work. On the pool that actors share, decoding would hold up heartbeats, and a
/// healthy node would be taken for dead. Urgent work goes first, and otherwise work runs in the order that it came.
/// </summary>
internal sealed class DecodingThreads : IDisposable
{
    // Guards the fields below, and is the monitor on which idle threads wait.
    private readonly object _lock = new();
    private readonly Queue<Action> _urgent = [];
    private readonly Queue<Action> _ordinary = [];
    private bool _closed;

    public DecodingThreads(int count)
    {
        Count = count;
        for (int index = 0; index < count; index++)
        {
            var thread = new Thread(WorkUntilClosed) { IsBackground = true, Name = $"decode-{index}" };
            thread.Start();
        }
    }

    public int Count { get; }

    /// <summary>
    /// Queues work. If it is cancelled before its turn, it is skipped. Work that has begun runs to its end, and only
    /// then does the task complete, so that no caller unmaps a model that the work is still reading.
    /// </summary>
    public Task<T> RunAsync<T>(Func<T> work, bool urgent, CancellationToken cancellation)
    {
        var done = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_lock)
        {
            cancellation.ThrowIfCancellationRequested();
            ObjectDisposedException.ThrowIf(_closed, this);
            Queue<Action> queue = urgent ? _urgent : _ordinary;
            queue.Enqueue(Run);
            Monitor.Pulse(_lock);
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

    /// <summary>Takes no more work. The threads end when they have emptied the queues.</summary>
    public void Dispose()
    {
        lock (_lock)
        {
            _closed = true;
            Monitor.PulseAll(_lock);
        }
    }

    private void WorkUntilClosed()
    {
        while (WaitForWork() is { } work)
        {
            work();
        }
    }

    private Action? WaitForWork()
    {
        lock (_lock)
        {
            while (true)
            {
                if (_urgent.TryDequeue(out Action? work) || _ordinary.TryDequeue(out work))
                {
                    return work;
                }

                if (_closed)
                {
                    return null;
                }

                Monitor.Wait(_lock);
            }
        }
    }
}
