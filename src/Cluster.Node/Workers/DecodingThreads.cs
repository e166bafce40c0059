using System.Collections.Concurrent;

namespace Cluster.Node.Workers;

/// <summary>
/// Threads of our own for the engine's work, first come first served. On the pool that actors share, decoding would
/// hold up heartbeats, and a healthy node would be taken for dead.
/// </summary>
internal sealed class DecodingThreads : IDisposable
{
    private readonly BlockingCollection<Action> _queue = [];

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
    public Task<T> RunAsync<T>(Func<T> work, CancellationToken cancellation)
    {
        var done = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        _queue.Add(Run, cancellation);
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

    public void Dispose() => _queue.CompleteAdding();

    private void Work()
    {
        foreach (Action work in _queue.GetConsumingEnumerable())
        {
            work();
        }
    }
}
