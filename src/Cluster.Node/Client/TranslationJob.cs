using Cluster.Engine.Work;
using Cluster.Node.Api;

namespace Cluster.Node.Client;

/// <summary>
/// The client's side of a translation job that has been started. It sends the input and, at the same time, writes the
/// output that is ready, a batch at a time in both directions.
/// </summary>
/// <param name="cluster">Where the job runs.</param>
/// <param name="job">The job as it was when it was started or resumed.</param>
/// <param name="work">Where to report.</param>
/// <param name="embedded">Whether the cluster runs inside this command.</param>
internal sealed class TranslationJob(IClusterApi cluster, JobInfo job, WorkContext work, bool embedded = false)
{
    private const int MostCopiedLinesListed = 20;

    private long _linesWritten;

    /// <param name="batches">Gives all the input. What the job already has is skipped.</param>
    /// <param name="output">Is flushed after each block.</param>
    /// <param name="totalLines">The total to show progress against, or null to show none.</param>
    public async Task RunAsync(
        Func<CancellationToken, IAsyncEnumerable<InputBatch>> batches,
        Stream output,
        long? totalLines
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(work.Cancellation);
        var watcher = new JobWatcher(cluster, work, embedded);
        Task sending = SendAsync(batches(stop.Token), stop.Token);
        Task<JobInfo> receiving = watcher.FollowAsync(
            job,
            state => ReceiveAsync(state, output, totalLines),
            stop.Token
        );
        try
        {
            // Awaiting whichever ends first makes a failure in either direction end both.
            Task first = await Task.WhenAny(sending, receiving);
            await first;
            ReportCopiedLines(await receiving);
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

        long nextLine = 0;
        await foreach (InputBatch batch in batches.WithCancellation(cancellation))
        {
            cancellation.ThrowIfCancellationRequested();
            bool jobHasBatch = nextLine + batch.Lines <= job.InputLines;
            if (!jobHasBatch)
            {
                await cluster.AppendInputAsync(job.Id, nextLine, batch.Data).WaitAsync(cancellation);
            }

            nextLine += batch.Lines;
        }

        await cluster.CloseInputAsync(job.Id, nextLine).WaitAsync(cancellation);
    }

    private async Task ReceiveAsync(JobInfo state, Stream output, long? totalLines)
    {
        if (totalLines is long total)
        {
            work.Progress(new WorkProgress(state.Progress.Stage, state.Progress.Done, total, state.Progress.Unit));
        }

        while (_linesWritten < state.ReadyLines)
        {
            OutputBlock block = await cluster.GetOutputAsync(job.Id, _linesWritten);
            output.Write(block.Data.Span);
            output.Flush();
            _linesWritten += block.Lines;
        }
    }

    private void ReportCopiedLines(JobInfo finished)
    {
        if (finished.CopiedCount == 0)
        {
            return;
        }

        string lines = string.Join(", ", finished.CopiedLines.Take(MostCopiedLinesListed));
        if (finished.CopiedCount > MostCopiedLinesListed)
        {
            lines += $" and {finished.CopiedCount - MostCopiedLinesListed} more";
        }

        work.Note($"These lines kept failing, and were copied through untranslated: {lines}.");
    }
}
