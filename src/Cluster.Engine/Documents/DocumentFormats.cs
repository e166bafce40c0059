using Cluster.Engine.Documents.Formats;

namespace Cluster.Engine.Documents;

/// <summary>Chooses a document's reader by its name, and takes it through translation.</summary>
internal static class DocumentFormats
{
    private static readonly Dictionary<string, Func<TextFile, Direction, IDocument>> Readers = new()
    {
        [".html"] = (file, _) => Html.Read(file),
        [".htm"] = (file, _) => Html.Read(file),
        [".xhtml"] = (file, _) => Html.Read(file),
        [".md"] = (file, _) => MarkdownFile.Read(file),
        [".markdown"] = (file, _) => MarkdownFile.Read(file),
        [".xlf"] = Xliff.Read,
        [".xliff"] = Xliff.Read,
        [".po"] = (file, _) => Gettext.Read(file),
        [".pot"] = (file, _) => Gettext.Read(file),
        [".resx"] = (file, _) => Resources.ReadResx(file),
        [".json"] = (file, _) => Resources.ReadJson(file),
        [".arb"] = (file, _) => Resources.ReadJson(file),
        [".srt"] = (file, _) => Subtitles.Read(file, isVtt: false),
        [".vtt"] = (file, _) => Subtitles.Read(file, isVtt: true),
    };

    public static IReadOnlyList<string> Extensions { get; } = [.. Readers.Keys, ".docx", ".txt"];

    /// <summary>In lower case, and without a final .gz.</summary>
    public static string ExtensionOf(string name) =>
        Path.GetExtension(name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? name[..^3] : name)
            .ToLowerInvariant();

    /// <summary>Whether a file has a structure to keep. Anything else is read as lines.</summary>
    public static bool IsDocument(string name) => ExtensionOf(name) != ".txt" && Extensions.Contains(ExtensionOf(name));

    public static IDocument Read(string name, byte[] bytes, string? encoding, Direction languages) =>
        ExtensionOf(name) switch
        {
            ".docx" => new WordFile(name, bytes),
            ".txt" => ReadLines(TextFile.Decode(name, bytes, encoding)),
            var other => Readers.TryGetValue(other, out var read)
                ? read(TextFile.Decode(name, bytes, encoding), languages)
                : throw new MtcException(
                    $"{name} is of no format that mtc translates. It takes {string.Join(", ", Extensions)}."
                ),
        };

    /// <summary>The distinct lines to translate.</summary>
    public static string[] LinesOf(IEnumerable<IDocument> documents) =>
        [.. documents.SelectMany(document => document.Passages).Select(passage => passage.Text).Distinct()];

    public static byte[] Write(
        IDocument document,
        IReadOnlyDictionary<string, Translation> translations,
        Direction languages
    ) =>
        document.Write(passage =>
            passage.HasWords && translations[passage.Text] is var translation && translation.Text != passage.Text
                ? TagPlacer.Place(passage, translation, languages)
                : null
        );

    private static Document ReadLines(TextFile file)
    {
        var document = new Document(file, isMarkup: false);
        foreach ((int start, int end, _) in file.Lines())
        {
            document.Add(start, end, new Passage().Append(file.Text[start..end]), text => text);
        }

        return document;
    }
}
