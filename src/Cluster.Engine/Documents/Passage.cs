using System.Text;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;

namespace Cluster.Engine.Documents;

/// <summary>A piece of a passage: text to be escaped, or markup to be written as it is.</summary>
internal readonly record struct Piece(string Text, bool IsMarkup);

/// <summary>An inline element, which covers some of a passage's text. An empty one has no closing markup.</summary>
internal sealed class Inline(string open, int start)
{
    public string Open => open;

    public string? Close { get; set; }

    public int Start { get; set; } = start;

    public int End { get; set; } = start;

    public List<Inline> Children { get; } = [];

    /// <summary>Whether its markup means nothing around no text, as in Markdown.</summary>
    public bool NeedsText { get; init; }
}

/// <summary>A translation of a passage's text, with the links between their words as <see cref="WordNumbers"/> counts them.</summary>
internal sealed record Translation(string Text, IReadOnlyList<WordLink> Links);

/// <summary>
/// Running text with its inline markup set aside, so that it is translated whole. A reader appends to it in order. What must
/// stay as it is inside a sentence, such as code, goes into the text as a placeholder.
/// </summary>
internal sealed class Passage
{
    private readonly StringBuilder _text = new();
    private readonly List<(Inline Element, string Key)> _open = [];
    private readonly Dictionary<string, string> _kept = [];

    public Inline Root { get; } = new("", 0);

    /// <summary>One line, with single spaces and none at its ends. It is known after <see cref="Finish"/>.</summary>
    public string Text { get; private set; } = "";

    public bool StartsWithSpace { get; private set; }

    public bool EndsWithSpace { get; private set; }

    public bool HasWords { get; private set; }

    private Inline Current => _open.Count > 0 ? _open[^1].Element : Root;

    public static Passage Of(string text) => new Passage().Append(text).Finish();

    public Passage Append(string text)
    {
        foreach (char c in Characters.Compose(text))
        {
            bool space = c is ' ' or '\u2028' or '\u2029' || char.IsControl(c);
            StartsWithSpace |= space && _text.Length == 0;
            HasWords |= char.IsLetter(c) || char.IsSurrogate(c);
            _text.Append(space ? ' ' : c, space && (_text.Length == 0 || _text[^1] == ' ') ? 0 : 1);
        }

        return this;
    }

    public void Keep(string markup)
    {
        string placeholder = $"{{mtc{_kept.Count}}}";
        _kept[placeholder] = markup;
        _text.Append(placeholder);
    }

    public void Empty(string markup) => Current.Children.Add(new Inline(markup, _text.Length));

    public void Open(string key, string markup, bool needsText = false)
    {
        Current.Children.Add(new Inline(markup, _text.Length) { NeedsText = needsText });
        _open.AddRange(_open.Count < TextFile.MostDepth ? [(Current.Children[^1], key)] : []);
    }

    /// <summary>Closes the last element with that key. With none, and for any left open inside it, the markup stands alone.</summary>
    public void Close(string key, string markup)
    {
        int depth = _open.FindLastIndex(open => open.Key == key);
        if (depth < 0)
        {
            Empty(markup);
            return;
        }

        Unwind(depth + 1);
        (Current.Close, Current.End) = (markup, _text.Length);
        _open.RemoveAt(depth);
    }

    public Passage Finish()
    {
        Unwind(0);
        EndsWithSpace = _text.Length > 0 && _text[^1] == ' ';
        Text = _text.ToString().TrimEnd(' ');
        Root.End = Text.Length;
        return this;
    }

    /// <summary>The pieces of some translated text, with the kept markup in place of its placeholders.</summary>
    public IEnumerable<Piece> Restore(string text)
    {
        for (int at = 0, start = 0; at <= text.Length; at++)
        {
            string? placeholder =
                at < text.Length && text[at] == '{' && _kept.Count > 0
                    ? text.Substring(at, Placeholder.LengthAt(text, at))
                    : null;
            if (at == text.Length || (placeholder is not null && _kept.ContainsKey(placeholder)))
            {
                yield return new Piece(text[start..at], IsMarkup: false);
                yield return new Piece(placeholder is null ? "" : _kept[placeholder], IsMarkup: true);
                start = at + (placeholder?.Length ?? 0);
            }
        }
    }

    /// <summary>A translation with any kept markup that it lost, as a corrected sentence may have, put back at its end.</summary>
    public string Complete(string translation) =>
        translation
        + string.Concat(_kept.Keys.Where(placeholder => !translation.Contains(placeholder, StringComparison.Ordinal)));

    private void Unwind(int depth)
    {
        while (_open.Count > depth)
        {
            Inline unclosed = Current;
            _open.RemoveAt(_open.Count - 1);
            Current.Children.AddRange(unclosed.Children);
            unclosed.Children.Clear();
        }
    }
}
