namespace Cluster.Engine.Documents.Formats;

/// <summary>Declares Markdown files, which <see cref="MarkdownFile"/> reads.</summary>
internal sealed class MarkdownFormat : IDocumentFormat
{
    public string Name => "Markdown";

    public IReadOnlyList<string> Extensions { get; } = [".md", ".markdown"];

    public IDocument Open(DocumentSource source) => MarkdownFile.Read(source.Decode());
}
