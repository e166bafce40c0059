using Cluster.Engine.Documents;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Translating;

/// <summary>
/// A document, or all the documents of a folder, on their way through translation. The caller translates the
/// <see cref="Lines"/> as it would any others, with their word links, and gives the results to <see cref="Write"/>,
/// which uses the links to put the tags back. Every file is read before that, so a bad one is reported before any work
/// is done or any file is written.
/// </summary>
internal sealed class DocumentBatch
{
    private const string GzipExtension = ".gz";

    private readonly List<Entry> _entries;
    private readonly LanguagePair _languages;

    private DocumentBatch(List<Entry> entries, LanguagePair languages)
    {
        _entries = entries;
        _languages = languages;
        Lines = DocumentFormats.LinesOf(entries.Select(entry => entry.Document));
    }

    /// <summary>The distinct passages of all the documents, as plain text.</summary>
    public string[] Lines { get; }

    /// <summary>Reads a document that is in memory. Its name gives its format.</summary>
    public static DocumentBatch Of(string name, byte[] content, string? encoding, LanguagePair languages)
    {
        IDocument document = DocumentFormats.Open(name, content, encoding, languages);
        return new DocumentBatch([new Entry(document, Destination: null)], languages);
    }

    /// <summary>Reads a file, or the documents anywhere under a folder.</summary>
    /// <param name="input">The file or folder.</param>
    /// <param name="output">
    /// The file to write, or null for none. For a folder, one that passed
    /// <see cref="OutputPaths.CheckIsSeparateFolder"/>.
    /// </param>
    /// <param name="encoding">The encoding that the user named, or null.</param>
    /// <param name="languages">The model's languages.</param>
    /// <param name="note">Is told of the files that are left out.</param>
    public static DocumentBatch Read(
        string input,
        string? output,
        string? encoding,
        LanguagePair languages,
        Action<string> note
    )
    {
        List<Entry> entries = [];
        if (Directory.Exists(input))
        {
            ArgumentNullException.ThrowIfNull(output);
            foreach (string file in DocumentsIn(input, note))
            {
                string relativePath = Path.GetRelativePath(input, WithoutGzipExtension(file));
                entries.Add(new Entry(ReadFile(file), Path.Combine(output, relativePath)));
            }
        }
        else
        {
            entries.Add(new Entry(ReadFile(input), output));
        }

        return new DocumentBatch(entries, languages);

        IDocument ReadFile(string path) => DocumentFormats.Open(path, TextFile.Load(path), encoding, languages);
    }

    /// <summary>Writes each translated document to its file, which appears whole or not at all.</summary>
    /// <param name="translations">One for each of the <see cref="Lines"/>, in order.</param>
    /// <returns>The translated document if it has no file to go to, and otherwise null.</returns>
    public byte[]? Write(IEnumerable<PassageTranslation> translations)
    {
        Dictionary<string, PassageTranslation> byLine = Lines.Zip(translations).ToDictionary();
        byte[]? unsaved = null;
        foreach (Entry entry in _entries)
        {
            byte[] bytes = DocumentFormats.Write(entry.Document, byLine, _languages);
            if (entry.Destination is null)
            {
                unsaved = bytes;
            }
            else
            {
                CreateFolderOf(entry.Destination);
                AtomicFile.Write(entry.Destination, bytes);
            }
        }

        return unsaved;
    }

    private static void CreateFolderOf(string file)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(file))!);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new MtcException(
                $"Cannot make the folder of {file}: {error.Message} Check the path and its permissions.",
                error
            );
        }
    }

    private static string[] DocumentsIn(string folder, Action<string> note)
    {
        string[] files = [.. CorpusFiles.FilesIn(folder)];
        string[] documents = Array.FindAll(files, HasKnownFormat);
        string[] others = Array.FindAll(files, file => !HasKnownFormat(file));
        if (others.Length > 0)
        {
            note(
                $"Leaving out {others.Length} of the files, such as {others[0]}, "
                    + "which are of no format that mtc translates."
            );
        }

        if (documents.Length == 0)
        {
            string formats = string.Join(", ", DocumentFormats.Extensions);
            throw new MtcException($"{folder} has no document. mtc translates {formats}.");
        }

        return documents;
    }

    private static bool HasKnownFormat(string file) =>
        DocumentFormats.Extensions.Contains(DocumentFormats.ExtensionOf(file));

    private static string WithoutGzipExtension(string file) =>
        file.EndsWith(GzipExtension, StringComparison.OrdinalIgnoreCase) ? file[..^GzipExtension.Length] : file;

    /// <summary>A document, and the file that its translation goes to, if any.</summary>
    private sealed record Entry(IDocument Document, string? Destination);
}
