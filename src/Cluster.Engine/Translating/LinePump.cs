using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Translating;

/// <summary>
/// Answers the lines of a stream in order, on several threads. A thread takes the lines that have already arrived,
/// up to a batch, so a person typing gets each answer at once and a file keeps every core busy.
/// </summary>
internal sealed class LinePump(LineReader input, TextWriter output, Func<long, IReadOnlyList<string>, string> answer)
{
    private const int BatchCharacters = 2048;

    // Bounds the answers that wait behind one slow batch.
    private const int BatchesAheadPerThread = 32;

    private readonly Lock _reading = new();
    private readonly Dictionary<long, string> _waiting = [];
    private long _batchesRead;
    private long _batchesWritten;
    private long _linesWritten;
    private MtcException? _badInput;
    private bool _stopped;

    /// <summary>Runs to the end of the input. Bad input is reported after the lines before it have been answered.</summary>
    public void Run(WorkContext work)
    {
        work.For(work.Threads, _ =>
        {
            try
            {
                var lines = new List<string>();
                while (Read(lines) is (long batch, long firstLine))
                {
                    work.Cancellation.ThrowIfCancellationRequested();
                    Write(batch, answer(firstLine, lines), BatchesAheadPerThread * work.Threads);
                    work.Progress(
                        new WorkProgress("Translating", Interlocked.Add(ref _linesWritten, lines.Count), 0, "lines")
                    );
                }
            }
            catch
            {
                lock (_waiting)
                {
                    _stopped = true;
                    Monitor.PulseAll(_waiting);
                }

                throw;
            }
        });
        if (_badInput is not null)
        {
            throw _badInput;
        }
    }

    private (long Batch, long FirstLine)? Read(List<string> lines)
    {
        lock (_reading)
        {
            lines.Clear();
            long firstLine = input.LineNumber;
            try
            {
                for (
                    int size = 0;
                    !_stopped
                        && _badInput is null
                        && size < BatchCharacters
                        && (size == 0 || input.HasLine)
                        && input.ReadLine() is { } line;
                    size += line.Length + 1
                )
                {
                    lines.Add(line);
                }
            }
            catch (MtcException e)
            {
                _badInput = e;
            }

            return lines.Count > 0 ? (_batchesRead++, firstLine) : null;
        }
    }

    private void Write(long batch, string text, int mostWaiting)
    {
        lock (_waiting)
        {
            _waiting.Add(batch, text);
            for (; _waiting.Remove(_batchesWritten, out string? next); _batchesWritten++)
            {
                output.Write(next);
            }

            output.Flush();
            Monitor.PulseAll(_waiting);
            while (_waiting.Count > mostWaiting && !_stopped)
            {
                Monitor.Wait(_waiting);
            }
        }
    }
}
