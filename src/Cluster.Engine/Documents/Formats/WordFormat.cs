namespace Cluster.Engine.Documents.Formats;

/// <summary>Declares Word documents, which <see cref="WordFile"/> reads.</summary>
internal sealed class WordFormat : IDocumentFormat
{
    public string Name => "Word";

    public IReadOnlyList<string> Extensions { get; } = [".docx"];

    public IDocument Open(DocumentSource source) => new WordFile(source.Name, source.Bytes);
}
