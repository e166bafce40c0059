namespace Cluster.Engine.Documents.Formats;

/// <summary>Declares HTML pages, which <see cref="Html"/> reads.</summary>
internal sealed class HtmlFormat : IDocumentFormat
{
    public string Name => "HTML";

    public IReadOnlyList<string> Extensions { get; } = [".html", ".htm", ".xhtml"];

    public IDocument Open(DocumentSource source) => Html.Read(source.Decode());
}
