namespace Cluster.Engine.Documents.Formats;

/// <summary>Declares SubRip subtitles, which <see cref="Subtitles"/> reads.</summary>
internal sealed class SubRipFormat : IDocumentFormat
{
    public string Name => "SubRip";

    public IReadOnlyList<string> Extensions { get; } = [".srt"];

    public IDocument Open(DocumentSource source) => Subtitles.Read(source.Decode(), isVtt: false);
}
