namespace Cluster.Engine.Documents.Formats;

/// <summary>Plain text, in which each line is a passage. Line ends and the encoding are kept.</summary>
internal sealed class PlainTextFormat : IDocumentFormat
{
    public string Name => "plain text";

    public IReadOnlyList<string> Extensions { get; } = [".txt"];

    public IDocument Open(DocumentSource source)
    {
        TextFile file = source.Decode();
        var document = new Document(file, isMarkup: false);
        foreach ((int start, int end) in file.Lines())
        {
            document.Add(start, end, new Passage().Append(file.Text[start..end]), escape: text => text);
        }

        return document;
    }
}
