using Cluster.Engine.Documents.Formats;

namespace Cluster.Engine.Documents;

/// <summary>
/// Takes documents in the formats of <see cref="FormatCatalog.BuiltIn"/> through translation. A caller opens them with
/// <see cref="Open"/>, translates the lines that <see cref="LinesOf"/> lists, on its own threads or on a cluster, and
/// gives the results to <see cref="Write"/>.
/// </summary>
internal static class DocumentFormats
{
    private const string GzipExtension = ".gz";

    /// <summary>The extensions of the files that <see cref="Open"/> takes.</summary>
    public static IReadOnlyList<string> Extensions => FormatCatalog.BuiltIn.DocumentExtensions;

    /// <summary>
    /// The extension that tells a file's format, in lower case. That of <c>a.PO.gz</c> is <c>.po</c>.
    /// </summary>
    public static string ExtensionOf(string name)
    {
        bool isGzipped = name.EndsWith(GzipExtension, StringComparison.OrdinalIgnoreCase);
        string unpackedName = isGzipped ? name[..^GzipExtension.Length] : name;
        return Path.GetExtension(unpackedName).ToLowerInvariant();
    }

    /// <summary>Whether a file has a structure to keep. Any other file can be streamed line by line.</summary>
    public static bool IsDocument(string name) =>
        FormatCatalog.BuiltIn.FindDocumentFormat(name) is not (null or PlainTextFormat);

    /// <summary>Opens a file for translation, in the format that its name gives.</summary>
    public static IDocument Open(string name, byte[] bytes, string? encoding, LanguagePair languages) =>
        FormatCatalog.BuiltIn.Open(new DocumentSource(name, bytes, encoding, languages));

    /// <summary>The distinct lines to translate.</summary>
    public static string[] LinesOf(IEnumerable<IDocument> documents) =>
        [.. documents.SelectMany(document => document.Passages).Select(passage => passage.Text).Distinct()];

    /// <summary>Makes the translated file, given a translation of each of its lines.</summary>
    public static byte[] Write(
        IDocument document,
        IReadOnlyDictionary<string, PassageTranslation> translations,
        LanguagePair languages
    )
    {
        return document.Write(PiecesOf);

        List<Piece>? PiecesOf(Passage passage)
        {
            if (!passage.HasWords)
            {
                return null;
            }

            // A passage that translates as itself keeps its bytes, with any line breaks and entities in them.
            PassageTranslation translation = translations[passage.Text];
            return translation.Text == passage.Text ? null : TagPlacer.Place(passage, translation, languages);
        }
    }
}
