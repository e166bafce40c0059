namespace Cluster.Engine.Documents.Formats;

/// <summary>Declares JSON files of messages, such as Flutter's .arb, which <see cref="Resources"/> reads.</summary>
internal sealed class JsonFormat : IDocumentFormat
{
    public string Name => "JSON";

    public IReadOnlyList<string> Extensions { get; } = [".json", ".arb"];

    public IDocument Open(DocumentSource source) => Resources.ReadJson(source.Decode());
}
