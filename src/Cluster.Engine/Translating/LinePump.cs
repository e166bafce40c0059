using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Translating;

/// <summary>
/// Answers the lines of a stream on several threads, and writes the answers in the order of the lines. Each thread in
/// turn takes the lines that have already arrived, up to a batch, and answers them. So a person who types a line gets
/// its answer at once, and a file keeps every core busy.
/// </summary>
/// <param name="input">The lines to answer.</param>
/// <param name="output">Where the answers go. It is flushed after each batch.</param>
/// <param name="answer">Gives the output for a batch, from the index of its first line and its lines.</param>
internal sealed class LinePump(LineReader input, TextWriter output, Func<long, IReadOnlyList<string>, string> answer)
{
    private const int BatchCharacters = 2048;

    // Answers wait in memory until those before them are written. This bounds how many pile up behind a slow batch.
    private const int MostWaitingBatchesPerThread = 32;

    private readonly Lock _reading = new();

    // The answers that cannot be written yet, by batch number. Threads also lock it to write, and wait on it for room.
    private readonly Dictionary<long, string> _waiting = [];
    private long _batchesRead;
    private long _batchesWritten;
    private long _linesAnswered;
    private MtcException? _badInput;
    private bool _stopped;

    /// <summary>Runs to the end of the input. Bad input is reported after the lines before it are answered.</summary>
    public void Run(WorkContext work)
    {
        work.For(work.Threads, _ => AnswerBatches(work));
        if (_badInput is not null)
        {
            throw _badInput;
        }
    }

    private void AnswerBatches(WorkContext work)
    {
        try
        {
            while (ReadBatch() is { } batch)
            {
                work.Cancellation.ThrowIfCancellationRequested();
                string text = answer(batch.FirstLine, batch.Lines);
                WriteInOrder(batch.Number, text, MostWaitingBatchesPerThread * work.Threads);
                long answered = Interlocked.Add(ref _linesAnswered, batch.Lines.Count);
                work.Progress(new WorkProgress("Translating", answered, Total: 0, "lines"));
            }
        }
        catch
        {
            // The other threads may be waiting for this thread's batch, which will never be written.
            StopAllThreads();
            throw;
        }
    }

    /// <summary>The next lines, or null if there are no more to answer.</summary>
    private Batch? ReadBatch()
    {
        lock (_reading)
        {
            long firstLine = input.LineNumber;
            List<string> lines = [];
            try
            {
                ReadArrivedLines(lines);
            }
            catch (MtcException error)
            {
                _badInput = error;
            }

            if (lines.Count == 0)
            {
                return null;
            }

            var batch = new Batch(_batchesRead, firstLine, lines);
            _batchesRead++;
            return batch;
        }
    }

    /// <summary>Waits for one line, and then takes only those that it need not wait for.</summary>
    private void ReadArrivedLines(List<string> lines)
    {
        int characters = 0;
        while (!_stopped && _badInput is null && input.ReadLine() is { } line)
        {
            lines.Add(line);
            characters += line.Length + 1;
            if (characters >= BatchCharacters || !input.HasLine)
            {
                return;
            }
        }
    }

    /// <summary>Writes every answer whose turn has come, and then blocks for as long as too many are waiting.</summary>
    private void WriteInOrder(long batchNumber, string text, int mostWaiting)
    {
        lock (_waiting)
        {
            _waiting.Add(batchNumber, text);
            while (_waiting.Remove(_batchesWritten, out string? next))
            {
                output.Write(next);
                _batchesWritten++;
            }

            output.Flush();
            Monitor.PulseAll(_waiting);
            while (_waiting.Count > mostWaiting && !_stopped)
            {
                Monitor.Wait(_waiting);
            }
        }
    }

    private void StopAllThreads()
    {
        lock (_waiting)
        {
            _stopped = true;
            Monitor.PulseAll(_waiting);
        }
    }

    /// <summary>Consecutive lines. Both batches and lines are counted from 0.</summary>
    private sealed record Batch(long Number, long FirstLine, List<string> Lines);
}
