using Cluster.Engine.Training;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Library;

/// <summary>An open model folder. Any number of threads may translate with it at once.</summary>
public sealed class TranslationModel : IDisposable
{
    private readonly Translator _translator;

    // The parts are mapped memory, which must not be released under a search.
    private readonly ReaderWriterLockSlim _inUse = new();
    private bool _disposed;

    private TranslationModel(string folder) => _translator = Translator.Open(folder);

    /// <summary>Opens a model that <c>mtc</c> or <see cref="Train"/> made.</summary>
    /// <exception cref="MtcException">The folder is not a model, or a part is damaged.</exception>
    public static TranslationModel Open(string folder) => new(folder);

    /// <summary>Trains and tunes a model as <c>mtc train</c> does by default, writes it to <paramref name="folder"/> and opens it.</summary>
    /// <param name="from">The source language's code.</param>
    /// <param name="to">The target language's code.</param>
    /// <param name="sourceFile">Raw text, one sentence a line, which may be gzipped.</param>
    /// <param name="targetFile">Its translation, line by line.</param>
    /// <param name="folder">A new or empty folder, or a model to replace.</param>
    /// <param name="cancellation">Stops the work. Training again continues from what was finished.</param>
    /// <exception cref="MtcException">The input cannot be used.</exception>
    public static TranslationModel Train(
        string from,
        string to,
        string sourceFile,
        string targetFile,
        string folder,
        CancellationToken cancellation = default
    )
    {
        var work = new WorkContext { Cancellation = cancellation };
        Trainer.Train(new TrainingJob(from, to, Bitext.Read(sourceFile, targetFile, null, work)), folder, work);
        return Open(folder);
    }

    /// <summary>Translates text line by line, as <c>mtc translate</c> does.</summary>
    public string Translate(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        _inUse.EnterReadLock();
        try
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            return string.Concat(
                text.Split('\n').Select(line => _translator.Render(0, line, new TranslationSettings()))
            )[..^1];
        }
        finally
        {
            _inUse.ExitReadLock();
        }
    }

    /// <summary>Waits for running translations, and releases the model's files.</summary>
    public void Dispose()
    {
        _inUse.EnterWriteLock();
        _disposed = true;
        _translator.Dispose();
        _inUse.ExitWriteLock();
    }
}
