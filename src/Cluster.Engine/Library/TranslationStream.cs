using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Library;

/// <summary>
/// Translates the lines of an asynchronous sequence as they arrive, and yields the results in order.
/// <para>
/// A reader task takes each line from the source, starts a task that translates it, and puts that task in a queue. The
/// consumer awaits the queued tasks one by one. A result therefore never waits for a later line to arrive, and since
/// the queue is bounded, a slow consumer holds the reader back.
/// </para>
/// </summary>
internal sealed class TranslationStream(
    SharedTranslator translator,
    TranslationSettings settings,
    TranslationOptions options
)
{
    // This keeps the other threads busy while one works on a long line.
    private const int LinesAheadPerThread = 16;

    // A source that ignores cancellation, as the console does, must not hold up a consumer that has stopped.
    private static readonly TimeSpan LongestWaitForSource = TimeSpan.FromSeconds(1);

    public async IAsyncEnumerable<TranslationResult> RunAsync(
        IAsyncEnumerable<string> lines,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var queue = Channel.CreateBounded<Task<TranslationResult>>(LinesAheadPerThread * options.Threads);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        CancellationToken stopped = stop.Token;
        Task reader = Task.Run(() => ReadAsync(lines, queue.Writer, stopped), CancellationToken.None);
        try
        {
            long linesDone = 0;
            await foreach (
                Task<TranslationResult> next in queue.Reader.ReadAllAsync(cancellation).ConfigureAwait(false)
            )
            {
                TranslationResult result = await next.WaitAsync(cancellation).ConfigureAwait(false);
                cancellation.ThrowIfCancellationRequested();
                linesDone++;
                options.Progress?.Report(new ProgressReport(new WorkProgress("Translating", linesDone, 0, "lines")));
                yield return result;
            }

            // If the source failed, this throws its exception, after the results of all the lines before it.
            await reader.ConfigureAwait(false);

            // A source may answer cancellation by simply ending, which must not pass for the end of the lines.
            cancellation.ThrowIfCancellationRequested();
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
            await WindDownAsync(reader, queue.Reader).ConfigureAwait(false);
        }
    }

    /// <summary>Waits for the tasks of a stream that has been stopped, whose failures no longer matter.</summary>
    private static async Task WindDownAsync(Task reader, ChannelReader<Task<TranslationResult>> queue)
    {
        await reader.WaitAsync(LongestWaitForSource).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        while (queue.TryRead(out Task<TranslationResult>? translation))
        {
            await ((Task)translation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task ReadAsync(
        IAsyncEnumerable<string> lines,
        ChannelWriter<Task<TranslationResult>> queue,
        CancellationToken stopped
    )
    {
        // This scheduler runs at most the given number of tasks at once, on the thread pool.
        var schedulers = new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, options.Threads);
        var tasks = new TaskFactory(
            stopped,
            TaskCreationOptions.RunContinuationsAsynchronously,
            TaskContinuationOptions.None,
            schedulers.ConcurrentScheduler
        );
        try
        {
            long linesRead = 0;
            await foreach (string line in lines.WithCancellation(stopped).ConfigureAwait(false))
            {
                linesRead++;
                long number = linesRead;
                if (line is null)
                {
                    throw new ArgumentException($"Line {number} is null.", nameof(lines));
                }

                Task<TranslationResult> translation = tasks.StartNew(() => Translate(line, number), stopped);
                await queue.WriteAsync(translation, stopped).ConfigureAwait(false);
            }
        }
        finally
        {
            queue.Complete();
        }
    }

    private TranslationResult Translate(string line, long number) =>
        LibraryCall.Run(() => translator.Translate([line], number, settings)[0]);
}
