using Cluster.Engine.Models;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Library;

/// <summary>
/// A <see cref="Translator"/> that may be disposed while other threads use it. A model's parts are mapped memory, and
/// releasing them under a search would crash the process. So each search holds a read lock, and disposal takes the
/// write lock. No lock is held while the caller's code runs, such as a progress handler or the body of a loop over a
/// stream, so that code may itself translate or dispose.
/// </summary>
internal sealed class SharedTranslator(Translator translator) : IDisposable
{
    // A share is small so that threads finish together, and so that cancellation and disposal need not wait long.
    private const int LinesPerShare = 8;

    // It is never disposed, because a late call must still be able to take it and find the model disposed.
    private readonly ReaderWriterLockSlim _inUse = new();
    private volatile bool _disposed;

    public ModelManifest Manifest => translator.Manifest;

    public void ThrowIfDisposed() => ObjectDisposedException.ThrowIf(_disposed, typeof(TranslationModel));

    /// <summary>The best translation of each line, which disposal waits for as a whole.</summary>
    public string[] TranslateToText(string[] lines) =>
        Search(lines, new TranslationSettings(), align: false).ConvertAll(result => result.Best.Text).ToArray();

    /// <summary>
    /// Translates lines on the calling thread. Messages count them from <paramref name="firstNumber"/>.
    /// </summary>
    public TranslationResult[] Translate(IReadOnlyList<string> lines, long firstNumber, TranslationSettings settings)
    {
        if (settings.Brackets == Bracketing.Given)
        {
            CheckBrackets(lines, firstNumber);
        }

        SystemSettings system = Manifest.System(settings.System);
        List<LineResult> results = Search(lines, settings, align: true);
        return [.. results.Select((result, index) => new TranslationResult(lines[index], result, system))];
    }

    /// <summary>Translates lines on all the threads of <paramref name="work"/>, and reports progress.</summary>
    public TranslationResult[] TranslateInParallel(
        IReadOnlyList<string> lines,
        TranslationSettings settings,
        WorkContext work
    )
    {
        string[][] shares = [.. lines.Chunk(LinesPerShare)];
        var results = new TranslationResult[lines.Count];
        var reporting = new Lock();
        int linesDone = 0;
        work.For(shares.Length, share =>
        {
            int first = share * LinesPerShare;
            Translate(shares[share], firstNumber: first + 1, settings).CopyTo(results, first);
            lock (reporting)
            {
                linesDone += shares[share].Length;
                work.Progress(new WorkProgress("Translating", linesDone, lines.Count, "lines"));
            }
        });
        return results;
    }

    public void Dispose()
    {
        _inUse.EnterWriteLock();
        try
        {
            if (!_disposed)
            {
                _disposed = true;
                translator.Dispose();
            }
        }
        finally
        {
            _inUse.ExitWriteLock();
        }
    }

    private static void CheckBrackets(IReadOnlyList<string> lines, long firstNumber)
    {
        for (int index = 0; index < lines.Count; index++)
        {
            if (BracketedLine.Parse(lines[index], unspaced: false).Mistake is { } mistake)
            {
                throw new MtcException($"In line {firstNumber + index}, {mistake}");
            }
        }
    }

    private List<LineResult> Search(IReadOnlyList<string> lines, TranslationSettings settings, bool align)
    {
        _inUse.EnterReadLock();
        try
        {
            ThrowIfDisposed();

            // The translator searches as its results are read, so all of them must be read under the lock.
            return [.. translator.TranslateLines(lines, settings, align)];
        }
        finally
        {
            _inUse.ExitReadLock();
        }
    }
}
