using System.Text;

namespace Cluster.Engine.Text;

/// <summary>Writes the tokens of one line's translation with the target language's spacing and the source's capitals.</summary>
internal sealed class Joiner(PreparedLine line, Language source, Language target, bool tokenized)
{
    private readonly StringBuilder _text = new(line.Text.Length + (line.Text.Length / 2) + 16);
    private int _first;
    private SegmentCase _capitals;
    private Piece _previous;

    public int Length => _text.Length;

    /// <summary>Starts the segment whose first token has this index in the line.</summary>
    public void StartSegment(int first, SegmentCase capitals) => (_first, _capitals) = (first, capitals);

    /// <summary>Writes a token, and returns where its text starts.</summary>
    public int Append(TargetToken token)
    {
        Token? copied = token.CopyOf >= 0 ? line.Tokens[_first + token.CopyOf] : null;
        ReadOnlySpan<char> body =
            copied is { } place ? line.Text.AsSpan(place.Start..place.End)
            : tokenized ? token.Text
            : Spacing.Body(token.Text);
        if (tokenized)
        {
            int word = _text.Append(' ', Length > 0 ? 1 : 0).Length;
            _text.Append(body);
            return word;
        }

        var piece = new Piece(token, _first, ShapeOf(token, copied, body));
        int start = _text.Append(' ', Length > 0 && HasSpace(_previous, piece) ? 1 : 0).Length;
        _text.Append(_capitals == SegmentCase.All && copied is null ? Casing.Upper(body, target) : body);
        if (
            _capitals is SegmentCase.FirstWord or SegmentCase.FirstWordAfterPlaceholders
            && piece.Shape.HasFlag(Shape.Word)
            && !(_capitals == SegmentCase.FirstWordAfterPlaceholders && copied is { IsPlaceholder: true })
        )
        {
            _capitals = SegmentCase.None;
            if (copied is null && !Casing.HasUpper(body))
            {
                _text[start] = Casing.Capital(body[0], target);
            }
        }

        _previous = piece;
        return start;
    }

    public override string ToString() => _text.ToString();

    // Only punctuation changes its spacing with the language. A copied “ still opens, even in German.
    private Shape ShapeOf(TargetToken token, Token? copied, ReadOnlySpan<char> body) =>
        copied is { } place && (source.Code == target.Code || place.Shape.HasFlag(Shape.Word) || body[0] is '“' or '‘')
            ? place.Shape & (source.Code == target.Code || target.IsChineseOrJapanese ? ~Shape.Symbol : ~Shape.Wide)
            : Spacing.ShapeOf(copied is null ? body : Spacing.Body(token.Text), target);

    private bool HasSpace(Piece left, Piece right)
    {
        // A copied token keeps an odd gap for as long as it keeps its neighbour.
        int after =
            right.Token.CopyOf >= 0 ? right.First + right.Token.CopyOf
            : left.Token.CopyOf >= 0 ? left.First + left.Token.CopyOf + 1
            : 0;
        if (
            after > 0
            && after < line.Tokens.Count
            && line.Tokens[after].OddGapBefore
            && left.ComesFrom(after - 1)
            && right.ComesFrom(after)
        )
        {
            return line.Tokens[after - 1].End < line.Tokens[after].Start;
        }

        char end = left.Token.Text is [_, .., var last] ? last : ' ',
            start = right.Token.Text is [var first, _, ..] ? first : ' ';
        return end != Spacing.Glue
            && start != Spacing.Glue
            && (end == Spacing.Gap || start == Spacing.Gap || Spacing.IsUsual(left.Shape, right.Shape, target));
    }

    private readonly record struct Piece(TargetToken Token, int First, Shape Shape)
    {
        public bool ComesFrom(int index) =>
            Token.CopyOf >= 0 ? Token.CopyOf == index - First : Token.Sources.Contains(index - First);
    }
}
