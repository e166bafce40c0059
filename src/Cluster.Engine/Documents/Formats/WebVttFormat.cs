namespace Cluster.Engine.Documents.Formats;

/// <summary>Declares WebVTT subtitles, which <see cref="Subtitles"/> reads.</summary>
internal sealed class WebVttFormat : IDocumentFormat
{
    public string Name => "WebVTT";

    public IReadOnlyList<string> Extensions { get; } = [".vtt"];

    public IDocument Open(DocumentSource source) => Subtitles.Read(source.Decode(), isVtt: true);
}
