using System.Text;

namespace Cluster.Engine.Documents;

/// <summary>
/// A text file, and the stretches of it that translation replaces. A format's reader finds the stretches and says how
/// to write each one. Every other character is written back as it was.
/// </summary>
/// <param name="file">The original.</param>
/// <param name="isMarkup">Whether it is HTML or XML, where a character reference can stand for any character.</param>
internal sealed class Document(TextFile file, bool isMarkup) : IDocument
{
    private readonly List<Edit> _edits = [];
    private readonly List<Passage> _passages = [];

    public TextFile File => file;

    public IEnumerable<Passage> Passages => _passages.Where(passage => passage.HasWords);

    /// <summary>Escapes text for the content of an HTML or XML element.</summary>
    public static string EscapeMarkup(string text) =>
        new StringBuilder(text).Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;").ToString();

    /// <summary>Joins a translation's pieces, and escapes those that are text. No translation gives null.</summary>
    public static string? Join(List<Piece>? pieces, Func<string, string> escape)
    {
        if (pieces is null)
        {
            return null;
        }

        return string.Concat(pieces.Select(piece => piece.IsMarkup ? piece.Text : escape(piece.Text)));
    }

    /// <summary>Has a stretch replaced by the translation of a passage, and finishes the passage.</summary>
    public void Add(int start, int end, Passage passage, Func<string, string> escape) =>
        Add(start, end, [passage.Finish()], translated => Join(translated(passage), escape));

    /// <summary>
    /// Has a stretch replaced by what <paramref name="render"/> makes of the translations of some finished passages.
    /// If that is null, the stretch stays as it is. An empty stretch is an insertion. Stretches must not overlap.
    /// </summary>
    public void Add(int start, int end, IEnumerable<Passage> passages, Func<TranslationLookup, string?> render)
    {
        _passages.AddRange(passages);
        _edits.Add(new Edit(start, end, render));
    }

    public byte[] Write(TranslationLookup translated)
    {
        var text = new StringBuilder(file.Text.Length);
        int copiedUpTo = 0;
        foreach (Edit edit in _edits.OrderBy(edit => edit.Start).ThenBy(edit => edit.End))
        {
            bool overlapsEarlierEdit = edit.Start < copiedUpTo;
            if (!overlapsEarlierEdit && edit.Render(translated) is { } replacement)
            {
                text.Append(file.Text.AsSpan(copiedUpTo..edit.Start));
                text.Append(replacement);
                copiedUpTo = edit.End;
            }
        }

        text.Append(file.Text.AsSpan(copiedUpTo));
        return file.Encode(text.ToString(), isMarkup);
    }

    private sealed record Edit(int Start, int End, Func<TranslationLookup, string?> Render);
}
