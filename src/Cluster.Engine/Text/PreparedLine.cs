namespace Cluster.Engine.Text;

/// <summary>A line as segments to translate, with what <see cref="TextCodec.Restore"/> needs to write their translations.</summary>
internal sealed class PreparedLine(
    string text,
    IReadOnlyList<Token> tokens,
    IReadOnlyList<string[]> segments,
    IReadOnlyList<SegmentCase> cases
)
{
    /// <summary>The model's tokens for each sentence, or each piece of a long one.</summary>
    public IReadOnlyList<string[]> Segments => segments;

    public string Text => text;

    /// <summary>Where the tokens of all the segments lie in <see cref="Text"/>, in order.</summary>
    public IReadOnlyList<Token> Tokens => tokens;

    public IReadOnlyList<SegmentCase> Cases => cases;

    /// <summary>The brackets of each segment, if the user's were read.</summary>
    public IReadOnlyList<Bracket[]>? Brackets { get; init; }
}
