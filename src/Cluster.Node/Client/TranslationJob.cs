using Cluster.Engine.Work;
using Cluster.Node.Api;

namespace Cluster.Node.Client;

/// <summary>Sends a job its input while it writes the output that is ready, a batch at a time in both directions.</summary>
internal sealed class TranslationJob(IClusterApi cluster, JobInfo job, WorkContext work, bool embedded = false)
{
    private const int CopiesNamed = 20;

    private long _written;

    /// <param name="batches">All the input. What the job already has is skipped.</param>
    /// <param name="output">Flushed after each block.</param>
    /// <param name="lines">The total to show progress against, or null to show none.</param>
    public async Task RunAsync(
        Func<CancellationToken, IAsyncEnumerable<InputBatch>> batches,
        Stream output,
        long? lines
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(work.Cancellation);
        Task sending = SendAsync(batches(stop.Token), stop.Token);
        Task<JobInfo> receiving = new JobWatcher(cluster, work, embedded).FollowAsync(
            job,
            state => ReceiveAsync(state, output, lines),
            stop.Token
        );
        try
        {
            await await Task.WhenAny(sending, receiving);
            NoteCopies(await receiving);
        }
        finally
        {
            await stop.CancelAsync();
            await Task.WhenAll(sending, receiving).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task SendAsync(IAsyncEnumerable<InputBatch> batches, CancellationToken cancellation)
    {
        if (job.InputClosed)
        {
            return;
        }

        long sent = 0;
        await foreach (InputBatch batch in batches.WithCancellation(cancellation))
        {
            cancellation.ThrowIfCancellationRequested();
            if (sent + batch.Lines > job.InputLines)
            {
                await cluster.AppendInputAsync(job.Id, sent, batch.Data).WaitAsync(cancellation);
            }

            sent += batch.Lines;
        }

        await cluster.CloseInputAsync(job.Id, sent).WaitAsync(cancellation);
    }

    private async Task ReceiveAsync(JobInfo state, Stream output, long? lines)
    {
        if (lines is long total)
        {
            work.Progress(new WorkProgress(state.Progress.Stage, state.Progress.Done, total, state.Progress.Unit));
        }

        while (_written < state.ReadyLines)
        {
            OutputBlock block = await cluster.GetOutputAsync(job.Id, _written);
            output.Write(block.Data.Span);
            output.Flush();
            _written += block.Lines;
        }
    }

    private void NoteCopies(JobInfo finished)
    {
        if (finished.CopiedCount > 0)
        {
            string more = finished.CopiedCount > CopiesNamed ? $" and {finished.CopiedCount - CopiesNamed} more" : "";
            work.Note(
                $"These lines kept failing, and were copied through untranslated: {string.Join(", ", finished.CopiedLines.Take(CopiesNamed))}{more}."
            );
        }
    }
}
