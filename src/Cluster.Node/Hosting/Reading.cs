using System.Diagnostics;

namespace Cluster.Node.Hosting;

/// <summary>
/// A value for probes, which must answer quickly and may be called by anyone at any rate. It is read by one call at a
/// time and at most twice a second, and is null if that call fails or has taken two seconds.
/// </summary>
internal sealed class Reading<T>(Func<Task<T>> read)
    where T : struct
{
    private readonly Lock _gate = new();
    private Task _call = Task.CompletedTask;
    private Task<T?>? _answer;
    private long _started;

    public Task<T?> GetAsync()
    {
        lock (_gate)
        {
            if (
                _answer is null
                || (_call.IsCompleted && Stopwatch.GetElapsedTime(_started) > TimeSpan.FromMilliseconds(500))
            )
            {
                Task<T> call = read();
                (_call, _answer, _started) = (call, AnswerAsync(call), Stopwatch.GetTimestamp());
            }

            return _answer;
        }
    }

    private static async Task<T?> AnswerAsync(Task<T> call)
    {
        await ((Task)call.WaitAsync(TimeSpan.FromSeconds(2))).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return call.IsCompletedSuccessfully ? await call : null;
    }
}
