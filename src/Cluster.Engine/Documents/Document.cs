using System.Text;
using Cluster.Engine.Text;

namespace Cluster.Engine.Documents;

/// <summary>A model's languages, as documents need them.</summary>
internal sealed record Direction(string From, string To, bool Tokenized = false)
{
    public bool SourceByCharacter { get; } = !Tokenized && new Language(From).IsUnspaced;

    public bool TargetByCharacter { get; } = !Tokenized && new Language(To).IsUnspaced;
}

/// <summary>Gives the pieces of a passage's translation, or null if that is the passage's own text.</summary>
internal delegate List<Piece>? Translated(Passage passage);

/// <summary>A file that has been read for translation.</summary>
internal interface IDocument
{
    IEnumerable<Passage> Passages { get; }

    byte[] Write(Translated translated);
}

/// <summary>A text file and the stretches of it that translation replaces. Every other character is written back as it was.</summary>
internal sealed class Document(TextFile file, bool isMarkup) : IDocument
{
    private readonly List<(int Start, int End, Func<Translated, string?> Render)> _edits = [];
    private readonly List<Passage> _passages = [];

    public TextFile File => file;

    public IEnumerable<Passage> Passages => _passages.Where(passage => passage.HasWords);

    public static string EscapeMarkup(string text) =>
        new StringBuilder(text).Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;").ToString();

    public static string? Join(List<Piece>? pieces, Func<string, string> escape) =>
        pieces is null ? null : string.Concat(pieces.Select(piece => piece.IsMarkup ? piece.Text : escape(piece.Text)));

    /// <summary>Replaces a stretch by its passage's translation.</summary>
    public void Add(int start, int end, Passage passage, Func<string, string> escape) =>
        Add(start, end, [passage.Finish()], translated => Join(translated(passage), escape));

    /// <summary>Replaces a stretch by what is rendered, unless that is null. Stretches must not overlap.</summary>
    public void Add(int start, int end, IEnumerable<Passage> passages, Func<Translated, string?> render)
    {
        _passages.AddRange(passages);
        _edits.Add((start, end, render));
    }

    public byte[] Write(Translated translated)
    {
        var text = new StringBuilder(file.Text.Length);
        int at = 0;
        foreach (
            (int start, int end, Func<Translated, string?> render) in _edits.OrderBy(edit => (edit.Start, edit.End))
        )
        {
            if (start >= at && render(translated) is { } replacement)
            {
                text.Append(file.Text, at, start - at).Append(replacement);
                at = end;
            }
        }

        return file.Encode(text.Append(file.Text, at, file.Text.Length - at).ToString(), isMarkup);
    }
}
