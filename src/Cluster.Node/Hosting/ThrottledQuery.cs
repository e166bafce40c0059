using System.Diagnostics;

namespace Cluster.Node.Hosting;

/// <summary>
/// Shields a query from probes, which must be answered quickly and which anyone may send at any rate. The query runs
/// once at a time and at most twice a second, and callers in between share its result. That is null if the query fails
/// or has taken two seconds.
/// </summary>
internal sealed class ThrottledQuery<T>(Func<Task<T>> query)
    where T : class
{
    private readonly TimeSpan _shortestInterval = TimeSpan.FromMilliseconds(500);
    private readonly TimeSpan _timeout = TimeSpan.FromSeconds(2);
    private readonly Lock _lock = new();
    private Run? _latest;

    public Task<T?> GetAsync()
    {
        lock (_lock)
        {
            if (_latest is null || IsStale(_latest))
            {
                Task<T> running = query();
                _latest = new Run(running, ResultOrNullAsync(running), Stopwatch.GetTimestamp());
            }

            return _latest.Result;
        }
    }

    /// <summary>A query that has timed out but still runs is not stale, so queries never pile up.</summary>
    private bool IsStale(Run run) => run.Query.IsCompleted && Stopwatch.GetElapsedTime(run.Started) > _shortestInterval;

    private async Task<T?> ResultOrNullAsync(Task<T> running)
    {
        Task doneOrTimedOut = running.WaitAsync(_timeout);
        await doneOrTimedOut.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return running.IsCompletedSuccessfully ? await running : null;
    }

    private sealed record Run(Task Query, Task<T?> Result, long Started);
}
