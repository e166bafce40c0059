using System.Runtime.ExceptionServices;

namespace Cluster.Engine.Work;

/// <summary>
/// One run of <see cref="WorkContext.For{TScratch}"/>. Each thread takes the next index that nobody has taken, until
/// none is left or one of them fails. It starts threads of its own, because the pool adds threads slowly beyond the
/// number of cores, and a body may block.
/// </summary>
internal sealed class ParallelLoop<TScratch>(
    int count,
    Func<TScratch> newScratch,
    Action<int, TScratch> body,
    CancellationToken cancellation
)
{
    private int _lastTaken = -1;
    private ExceptionDispatchInfo? _firstFailure;

    /// <summary>Runs the loop on the caller's thread and up to <paramref name="threads"/> - 1 others.</summary>
    public void Run(int threads)
    {
        List<Thread> helpers = [];
        for (int started = 1; started < Math.Min(threads, count); started++)
        {
            var helper = new Thread(TakeIndexes) { IsBackground = true };
            helper.Start();
            helpers.Add(helper);
        }

        TakeIndexes();
        foreach (Thread helper in helpers)
        {
            helper.Join();
        }

        _firstFailure?.Throw();
    }

    private void TakeIndexes()
    {
        try
        {
            TScratch scratch = newScratch();
            while (Volatile.Read(ref _firstFailure) is null)
            {
                int index = Interlocked.Increment(ref _lastTaken);
                if (index >= count)
                {
                    return;
                }

                cancellation.ThrowIfCancellationRequested();
                body(index, scratch);
            }
        }
        catch (Exception failure)
        {
            Interlocked.CompareExchange(ref _firstFailure, ExceptionDispatchInfo.Capture(failure), null);
        }
    }
}
