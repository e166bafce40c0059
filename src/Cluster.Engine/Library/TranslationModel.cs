using Cluster.Engine.Documents;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems;
using Cluster.Engine.Training;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Library;

/// <summary>An open model, which translates lines and documents. Any number of threads may use it at once.</summary>
/// <remarks>
/// It keeps the version of the model that it opened. To see what <see cref="ModelFolder"/> has tuned or learned since,
/// open the folder again. Every method that translates throws <see cref="ObjectDisposedException"/> once the model is
/// disposed.
/// </remarks>
public sealed class TranslationModel : IDisposable
{
    private readonly string _folder;
    private readonly SharedTranslator _translator;

    private TranslationModel(string folder)
    {
        // Some parts are mapped only when first needed, by which time the program may have changed its directory.
        _folder = Path.GetFullPath(folder, Environment.CurrentDirectory);
        Translator translator = Translator.Open(_folder);
        _translator = new SharedTranslator(translator);
        Description = new ModelDescription(translator.Manifest);
    }

    /// <summary>The languages, systems and version of the model as it was opened.</summary>
    public ModelDescription Description { get; }

    private LanguagePair Languages => new(Description.From, Description.To, Description.Tokenized);

    /// <summary>Opens a model, after checking each of its files against its checksum.</summary>
    /// <param name="folder">A model that this library or the <c>mtc</c> tool made.</param>
    /// <returns>The model, which the caller disposes.</returns>
    /// <exception cref="MtcException">The folder is not a model, or a part is damaged.</exception>
    public static TranslationModel Open(string folder)
    {
        ArgumentNullException.ThrowIfNull(folder);
        return LibraryCall.Run(() => new TranslationModel(folder));
    }

    /// <summary>
    /// Trains and tunes a model with the default options, and opens it. <see cref="ModelFolder.Train"/> takes options,
    /// reports its progress and says what it did.
    /// </summary>
    /// <param name="from">The source language's code.</param>
    /// <param name="to">The target language's code.</param>
    /// <param name="sourceFile">Raw text, one sentence a line, which may be gzipped.</param>
    /// <param name="targetFile">Its translation, line by line.</param>
    /// <param name="folder">A new or empty folder, or a model to replace.</param>
    /// <param name="cancellation">Stops the work. Training again continues from what was finished.</param>
    /// <returns>The model, which the caller disposes.</returns>
    /// <exception cref="MtcException">The input cannot be used.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static TranslationModel Train(
        string from,
        string to,
        string sourceFile,
        string targetFile,
        string folder,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(from);
        ArgumentNullException.ThrowIfNull(to);
        ArgumentNullException.ThrowIfNull(folder);

        // TrainingOptions are not used here, because they take only language codes, and this method takes any name.
        var systems = new SystemRequest(SystemCatalog.BuiltIn, HasCorpus: true);
        var request = new TrainingRequest(from, to, systems with { Systems = systems.Choose() })
        {
            Corpus = ParallelCorpus.FromFiles(sourceFile, targetFile).Pairs,
        };
        var work = new WorkContext { Audience = Audience.Library, Cancellation = cancellation };
        LibraryCall.Run(() => request.Run(folder, work));
        return Open(folder);
    }

    /// <summary>Translates text line by line with the default options, on the calling thread.</summary>
    /// <param name="text">Raw text, with a sentence or a paragraph on each line.</param>
    /// <returns>A line of translation for each line, with line feeds between them.</returns>
    public string Translate(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return LibraryCall.Run(() => string.Join('\n', _translator.TranslateToText(text.Split('\n'))));
    }

    /// <summary>Translates one line on the calling thread, and gives all that is known about the translation.</summary>
    /// <param name="line">A sentence or a paragraph of raw text. A line break in it counts as a space.</param>
    /// <param name="options">How to translate, or null for the defaults.</param>
    /// <param name="cancellation">Keeps the search from starting.</param>
    /// <returns>The translation, with its score, word alignment and n-best list.</returns>
    /// <exception cref="MtcException">The model cannot serve the options, or given brackets do not match.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public TranslationResult TranslateLine(
        string line,
        TranslationOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(line);
        return TranslateLines([line], options, cancellation)[0];
    }

    /// <summary>Translates a batch of lines on several threads.</summary>
    /// <param name="lines">Sentences or paragraphs of raw text. All are read before the first is translated.</param>
    /// <param name="options">How to translate, or null for the defaults.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>A result for each line, in order.</returns>
    /// <exception cref="MtcException">The model cannot serve the options, or given brackets do not match.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public IReadOnlyList<TranslationResult> TranslateLines(
        IEnumerable<string> lines,
        TranslationOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        IReadOnlyList<string> batch = Arguments.Copy(lines);
        options ??= TranslationOptions.Default;
        TranslationSettings settings = CheckedSettings(options);
        return LibraryCall.Run(work => _translator.TranslateInParallel(batch, settings, work), options, cancellation);
    }

    /// <summary>
    /// Translates a stream of lines on several threads. Each result comes as soon as it and those before it are ready,
    /// without waiting for later lines. The source is read only a bounded number of lines ahead of the consumer.
    /// </summary>
    /// <param name="lines">
    /// Sentences or paragraphs of raw text. If this sequence fails, its exception follows the results before it.
    /// </param>
    /// <param name="options">How to translate, or null for the defaults.</param>
    /// <param name="cancellation">Stops the work, and is passed on to the source.</param>
    /// <returns>A result for each line, in order. Nothing is read until this is enumerated.</returns>
    /// <exception cref="MtcException">The model cannot serve the options, or given brackets do not match.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public IAsyncEnumerable<TranslationResult> TranslateLinesAsync(
        IAsyncEnumerable<string> lines,
        TranslationOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(lines);
        options ??= TranslationOptions.Default;
        return new TranslationStream(_translator, CheckedSettings(options), options).RunAsync(lines, cancellation);
    }

    /// <summary>
    /// Translates a document in memory, such as HTML, Markdown, XLIFF or Word. Only its text changes.
    /// </summary>
    /// <param name="name">The document's file name, whose extension gives its format. No file is opened.</param>
    /// <param name="content">The document's bytes.</param>
    /// <param name="options">How to translate, or null for the defaults.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>The bytes of the translated document.</returns>
    /// <exception cref="ArgumentException">The options ask for an n-best list or for given brackets.</exception>
    /// <exception cref="MtcException">The document cannot be read, or the model cannot serve the options.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public byte[] TranslateDocument(
        string name,
        ReadOnlySpan<byte> content,
        TranslationOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(name);
        byte[] bytes = content.ToArray();
        options ??= TranslationOptions.Default;
        return TranslateDocuments(Read, options, cancellation)!;

        DocumentBatch Read(WorkContext work) => DocumentBatch.Of(name, bytes, options.Encoding, Languages);
    }

    /// <summary>
    /// Translates a document's file into another file, or all the documents under a folder into another folder. Files
    /// of other formats in a folder are left out, with a note. Each output file appears whole or not at all.
    /// </summary>
    /// <param name="input">A file, whose extension gives its format, or a folder.</param>
    /// <param name="output">The file to write, or for a folder another folder, outside it.</param>
    /// <param name="options">How to translate, or null for the defaults.</param>
    /// <param name="cancellation">Stops the work, before any file is written.</param>
    /// <exception cref="ArgumentException">The options ask for an n-best list or for given brackets.</exception>
    /// <exception cref="MtcException">
    /// A file cannot be read or written, or the output would replace the input.
    /// </exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public void TranslateFiles(
        string input,
        string output,
        TranslationOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentException.ThrowIfNullOrEmpty(input);
        ArgumentException.ThrowIfNullOrEmpty(output);
        options ??= TranslationOptions.Default;
        TranslateDocuments(Read, options, cancellation);

        DocumentBatch Read(WorkContext work)
        {
            OutputPaths.CheckIsNoInput(output, [input, .. ModelFiles()]);
            if (Directory.Exists(input))
            {
                OutputPaths.CheckIsSeparateFolder(output, input);
            }

            return DocumentBatch.Read(input, output, options.Encoding, Languages, work.Note);
        }
    }

    /// <summary>
    /// Waits for the searches that are running, and releases the model's files. A batch, a stream or a document that
    /// still has lines to translate then ends with <see cref="ObjectDisposedException"/>.
    /// </summary>
    public void Dispose() => _translator.Dispose();

    private static PassageTranslation ForDocument(TranslationResult result)
    {
        WordLink[] links = [.. result.Best.Alignment.Select(pair => new WordLink(pair.SourceIndex, pair.TargetIndex))];
        return new PassageTranslation(result.Text, links);
    }

    private string[] ModelFiles() => Directory.Exists(_folder) ? Directory.GetFiles(_folder) : [];

    private TranslationSettings CheckedSettings(TranslationOptions options)
    {
        _translator.ThrowIfDisposed();
        return LibraryCall.Run(() =>
        {
            TranslationSettings settings = options.ToSettings();
            settings.Check(_translator.Manifest);
            return settings;
        });
    }

    /// <summary>Returns what <see cref="DocumentBatch.Write"/> does.</summary>
    private byte[]? TranslateDocuments(
        Func<WorkContext, DocumentBatch> read,
        TranslationOptions options,
        CancellationToken cancellation
    )
    {
        if (options.Nbest > 1 || options.Brackets == BracketMode.Given)
        {
            throw new ArgumentException(
                "A document can hold neither an n-best list nor given brackets.",
                nameof(options)
            );
        }

        TranslationSettings settings = CheckedSettings(options);
        return LibraryCall.Run(TranslateAndWrite, options, cancellation);

        byte[]? TranslateAndWrite(WorkContext work)
        {
            DocumentBatch documents = read(work);
            TranslationResult[] results = _translator.TranslateInParallel(documents.Lines, settings, work);
            return documents.Write(results.Select(ForDocument));
        }
    }
}
