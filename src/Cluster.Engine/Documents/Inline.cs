namespace Cluster.Engine.Documents;

/// <summary>An inline element of a <see cref="Passage"/>, such as a link, some bold words or an image.</summary>
internal sealed class Inline(string openingMarkup, int start)
{
    public string OpeningMarkup => openingMarkup;

    /// <summary>Null for an element that is empty or was never closed.</summary>
    public string? ClosingMarkup { get; private set; }

    /// <summary>The part of the passage's text that the element covers, which is empty until it is closed.</summary>
    public TextRange Range { get; private set; } = new(start, start);

    public List<Inline> Children { get; } = [];

    /// <summary>Whether its markup must be dropped if it is left around no text, as Markdown's emphasis must.</summary>
    public bool NeedsText { get; init; }

    public void Close(string markup, int end)
    {
        ClosingMarkup = markup;
        Range = Range with { End = end };
    }
}
