using Cluster.Engine.Documents.Formats;

namespace Cluster.Engine.Documents;

/// <summary>
/// The formats of files that can be translated or read as a corpus, and the lists that follow from what they declare.
/// A file's extension decides its format.
/// </summary>
internal sealed class FormatCatalog(IReadOnlyList<IFileFormat> formats)
{
    /// <summary>Every format that mtc has. Messages and help list them in this order.</summary>
    public static FormatCatalog BuiltIn { get; } =
        new([
            new HtmlFormat(),
            new MarkdownFormat(),
            new TmxFormat(),
            new XliffFormat(),
            new PoFormat(),
            new ResxFormat(),
            new JsonFormat(),
            new SubRipFormat(),
            new WebVttFormat(),
            new WordFormat(),
            new PlainTextFormat(),
            SpreadsheetFormat.Csv,
            SpreadsheetFormat.Tsv,
            new TbxFormat(),
        ]);

    public IReadOnlyList<IFileFormat> Formats => formats;

    /// <summary>The extensions of the files that can be translated.</summary>
    public IReadOnlyList<string> DocumentExtensions { get; } =
    [.. formats.OfType<IDocumentFormat>().SelectMany(format => format.Extensions)];

    /// <summary>The extensions of the files that hold pairs.</summary>
    public IReadOnlyList<string> CorpusExtensions { get; } =
    [.. formats.OfType<ICorpusFormat>().SelectMany(format => format.CorpusExtensions)];

    /// <summary>The formats that hold pairs as help lists them, such as "TMX, PO or CSV".</summary>
    public string CorpusFormatNames
    {
        get
        {
            string[] names = [.. formats.OfType<ICorpusFormat>().Select(format => format.Name)];
            return names.Length > 1 ? $"{string.Join(", ", names[..^1])} or {names[^1]}" : string.Concat(names);
        }
    }

    /// <summary>The format in which a file is translated, or null if it has none.</summary>
    public IDocumentFormat? FindDocumentFormat(string fileName)
    {
        string extension = DocumentFormats.ExtensionOf(fileName);
        return formats.OfType<IDocumentFormat>().FirstOrDefault(format => format.Extensions.Contains(extension));
    }

    /// <summary>The format in which a file's pairs are read, or null if it has none.</summary>
    public ICorpusFormat? FindCorpusFormat(string fileName)
    {
        string extension = DocumentFormats.ExtensionOf(fileName);
        return formats.OfType<ICorpusFormat>().FirstOrDefault(format => format.CorpusExtensions.Contains(extension));
    }

    /// <summary>Opens a file for translation, and refuses one of no known format.</summary>
    public IDocument Open(DocumentSource source)
    {
        IDocumentFormat format = FindDocumentFormat(source.Name)
            ?? throw new MtcException(
                $"{source.Name} is of no format that mtc translates. It takes {string.Join(", ", DocumentExtensions)}."
            );
        return format.Open(source);
    }
}
