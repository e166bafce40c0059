namespace Cluster.Engine.Text;

/// <summary>
/// A line cut into the segments that a system translates, with what <see cref="TextCodec.Restore"/> needs to write
/// their translations as a line again.
/// </summary>
internal sealed class PreparedLine(
    string text,
    IReadOnlyList<Token> tokens,
    IReadOnlyList<string[]> segments,
    IReadOnlyList<SegmentCase> cases
)
{
    /// <summary>The model's tokens for each sentence, or for each piece of a long one.</summary>
    public IReadOnlyList<string[]> Segments => segments;

    /// <summary>The line as the user wrote it, with its accents composed and without any given brackets.</summary>
    public string Text => text;

    /// <summary>Where the tokens of all the segments lie in <see cref="Text"/>, in order.</summary>
    public IReadOnlyList<Token> Tokens => tokens;

    /// <summary>The capitals that each segment's translation is to get.</summary>
    public IReadOnlyList<SegmentCase> Cases => cases;

    /// <summary>The brackets of each segment, if the user's were read.</summary>
    public IReadOnlyList<Bracket[]>? Brackets { get; init; }
}
