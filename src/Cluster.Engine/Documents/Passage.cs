using System.Text;
using Cluster.Engine.Text;

namespace Cluster.Engine.Documents;

/// <summary>
/// Running text of a document, such as a paragraph, with its inline markup set aside so that its sentences are
/// translated whole. A format's reader adds text and markup in the order in which it meets them, and then calls
/// <see cref="Finish"/>. After translation, <see cref="TagPlacer"/> puts the markup back.
/// </summary>
internal sealed class Passage
{
    private readonly StringBuilder _text = new();

    // The elements that are open, from the outermost to the innermost.
    private readonly List<OpenElement> _open = [];
    private readonly Dictionary<string, string> _markupByPlaceholder = [];

    /// <summary>An element with no markup that covers the whole text and holds all the others.</summary>
    public Inline Root { get; } = new("", 0);

    /// <summary>One line, with single spaces and none at its ends. It is known after <see cref="Finish"/>.</summary>
    public string Text { get; private set; } = "";

    /// <summary>Whether white space was trimmed from the start, which the translation must get back.</summary>
    public bool StartsWithSpace { get; private set; }

    /// <summary>Whether white space was trimmed from the end.</summary>
    public bool EndsWithSpace { get; private set; }

    /// <summary>Whether there is anything to translate, and not just numbers, punctuation and markup.</summary>
    public bool HasWords { get; private set; }

    private Inline Innermost => _open.Count > 0 ? _open[^1].Element : Root;

    /// <summary>A finished passage of plain text.</summary>
    public static Passage Of(string text) => new Passage().Append(text).Finish();

    /// <summary>Adds plain text. Any run of spaces, line ends and control characters becomes one space.</summary>
    public Passage Append(string text)
    {
        foreach (char c in Characters.Compose(text))
        {
            bool isSpace = c is ' ' or '\u2028' or '\u2029' || char.IsControl(c);
            if (!isSpace)
            {
                HasWords |= char.IsLetter(c) || char.IsSurrogate(c);
                _text.Append(c);
            }
            else if (_text.Length == 0)
            {
                StartsWithSpace = true;
            }
            else if (_text[^1] != ' ')
            {
                _text.Append(' ');
            }
        }

        return this;
    }

    /// <summary>
    /// Adds something that acts as a word of the sentence but must not change, such as code. The text gets a
    /// placeholder for it, which every system copies.
    /// </summary>
    public void Keep(string markup)
    {
        string placeholder = $"{{mtc{_markupByPlaceholder.Count}}}";
        _markupByPlaceholder[placeholder] = markup;
        _text.Append(placeholder);
    }

    /// <summary>Adds an element that covers no text, such as an image.</summary>
    public void Empty(string markup) => Innermost.Children.Add(new Inline(markup, _text.Length));

    /// <summary>Starts an element, which a call of <see cref="Close"/> with the same key ends.</summary>
    public void Open(string key, string markup, bool needsText = false)
    {
        var element = new Inline(markup, _text.Length) { NeedsText = needsText };
        Innermost.Children.Add(element);

        // An element that is nested too deeply stays empty, which bounds the recursion of TagPlacer.
        if (_open.Count < TextFile.MaxDepth)
        {
            _open.Add(new OpenElement(element, key));
        }
    }

    /// <summary>
    /// Ends the innermost open element that has this key. Markup that does not pair up is kept as empty elements:
    /// this markup if no such element is open, and that of any element left open inside it.
    /// </summary>
    public void Close(string key, string markup)
    {
        int depth = _open.FindLastIndex(open => open.Key == key);
        if (depth < 0)
        {
            Empty(markup);
            return;
        }

        AbandonOpenElements(depth + 1);
        Innermost.Close(markup, _text.Length);
        _open.RemoveAt(depth);
    }

    public Passage Finish()
    {
        AbandonOpenElements(0);
        EndsWithSpace = _text.Length > 0 && _text[^1] == ' ';
        Text = _text.ToString().TrimEnd(' ');
        Root.Close("", Text.Length);
        return this;
    }

    /// <summary>Cuts translated text into pieces, with the kept markup in the place of its placeholders.</summary>
    public IEnumerable<Piece> RestoreKeptMarkup(string text)
    {
        int textStart = 0;
        for (int at = 0; at < text.Length; at++)
        {
            if (text[at] != '{')
            {
                continue;
            }

            string placeholder = text.Substring(at, Placeholder.LengthAt(text, at));
            if (_markupByPlaceholder.TryGetValue(placeholder, out string? markup))
            {
                yield return new Piece(text[textStart..at], IsMarkup: false);
                yield return new Piece(markup, IsMarkup: true);
                textStart = at + placeholder.Length;
            }
        }

        yield return new Piece(text[textStart..], IsMarkup: false);
    }

    /// <summary>
    /// Appends to a translation the placeholders that it lacks, so that no kept markup is lost. A sentence that comes
    /// from a user's correction may lack some.
    /// </summary>
    public string WithLostPlaceholders(string translation)
    {
        IEnumerable<string> lost = _markupByPlaceholder.Keys.Where(placeholder =>
            !translation.Contains(placeholder, StringComparison.Ordinal)
        );
        return translation + string.Concat(lost);
    }

    /// <summary>
    /// Leaves the elements that are open beyond a depth empty, and hands their children to the parent.
    /// </summary>
    private void AbandonOpenElements(int depth)
    {
        while (_open.Count > depth)
        {
            Inline unclosed = Innermost;
            _open.RemoveAt(_open.Count - 1);
            Innermost.Children.AddRange(unclosed.Children);
            unclosed.Children.Clear();
        }
    }

    private readonly record struct OpenElement(Inline Element, string Key);
}
