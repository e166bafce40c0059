using System.Text;

namespace Cluster.Engine.Text;

/// <summary>
/// A detokeniser for one line. It writes the tokens of the translation with the target language's spacing, and with the
/// capitals that the source had. A token that was copied from the source is written as the source spelled it.
/// </summary>
/// <param name="line">The source line.</param>
/// <param name="source">Its language.</param>
/// <param name="target">The translation's language.</param>
/// <param name="tokenized">Whether the tokens are to be left as they are, with one space between them.</param>
internal sealed class Joiner(PreparedLine line, Language source, Language target, bool tokenized)
{
    // There is room for a translation that is half as long again as its source.
    private readonly StringBuilder _text = new(line.Text.Length + (line.Text.Length / 2) + 16);
    private int _segmentStart;

    // The capitals that are still to be written in this segment.
    private SegmentCase _capitals;
    private WrittenToken _previous;

    /// <summary>How many characters have been written.</summary>
    public int Length => _text.Length;

    /// <summary>Starts the translation of a segment, whose first token has the given index in the line.</summary>
    public void StartSegment(int firstToken, SegmentCase capitals)
    {
        _segmentStart = firstToken;
        _capitals = capitals;
    }

    /// <summary>Writes a token, and returns where its text starts.</summary>
    public int Append(TargetToken token)
    {
        Token? original = token.IsCopy ? line.Tokens[_segmentStart + token.CopyOf] : null;
        ReadOnlySpan<char> spelling = SpellingOf(token, original);
        if (tokenized)
        {
            return Write(spelling, afterSpace: Length > 0);
        }

        var written = new WrittenToken(token, _segmentStart, ShapeOf(token, original));
        if (_capitals == SegmentCase.All && original is null)
        {
            spelling = Casing.Upper(spelling, target);
        }

        int start = Write(spelling, afterSpace: Length > 0 && HasSpaceBetween(_previous, written));
        if (IsFirstWord(written.Shape, original))
        {
            _capitals = SegmentCase.None;

            // A copied word and one such as "iPhone" keep their own case.
            if (original is null && !Casing.HasUpper(spelling))
            {
                _text[start] = Casing.Capital(spelling[0], target);
            }
        }

        _previous = written;
        return start;
    }

    public override string ToString() => _text.ToString();

    private int Write(ReadOnlySpan<char> spelling, bool afterSpace)
    {
        if (afterSpace)
        {
            _text.Append(' ');
        }

        int start = _text.Length;
        _text.Append(spelling);
        return start;
    }

    private ReadOnlySpan<char> SpellingOf(TargetToken token, Token? original)
    {
        if (original is { } copied)
        {
            return line.Text.AsSpan(copied.Start..copied.End);
        }

        return tokenized ? token.Text : Spacing.WithoutMarks(token.Text);
    }

    /// <summary>Whether a token stands where the segment's first capital belongs.</summary>
    private bool IsFirstWord(Shape shape, Token? original) =>
        _capitals switch
        {
            SegmentCase.FirstWord => shape.HasFlag(Shape.Word),
            SegmentCase.FirstWordAfterPlaceholders => shape.HasFlag(Shape.Word)
                && original is not { IsPlaceholder: true },
            _ => false,
        };

    private Shape ShapeOf(TargetToken token, Token? original)
    {
        if (original is { } copied)
        {
            if (source.Code == target.Code)
            {
                return copied.Shape;
            }

            // Only punctuation changes its spacing with the language. A copied “ still opens, even in German.
            if (copied.Shape.HasFlag(Shape.Word) || line.Text[copied.Start] is '“' or '‘')
            {
                return target.IsChineseOrJapanese ? copied.Shape : copied.Shape & ~Shape.Wide;
            }
        }

        return Spacing.ShapeOf(Spacing.WithoutMarks(token.Text), target);
    }

    private bool HasSpaceBetween(in WrittenToken left, in WrittenToken right)
    {
        if (KeepsOddGap(left, right, out bool hadSpace))
        {
            return hadSpace;
        }

        // A token of one character is never a mark, but only that character.
        char leftEnd = left.Token.Text.Length > 1 ? left.Token.Text[^1] : ' ';
        char rightStart = right.Token.Text.Length > 1 ? right.Token.Text[0] : ' ';
        if (leftEnd == Spacing.Glue || rightStart == Spacing.Glue)
        {
            return false;
        }

        return leftEnd == Spacing.Gap
            || rightStart == Spacing.Gap
            || Spacing.IsSpaceUsual(left.Shape, right.Shape, target);
    }

    /// <summary>
    /// Whether the source's spacing holds between two tokens. A copied token keeps an odd gap, such as that in "{0}px",
    /// for as long as it keeps the neighbour on that side.
    /// </summary>
    private bool KeepsOddGap(in WrittenToken left, in WrittenToken right, out bool hadSpace)
    {
        hadSpace = false;
        if (!left.Token.IsCopy && !right.Token.IsCopy)
        {
            return false;
        }

        int afterGap = right.Token.IsCopy ? right.CopiedIndex : left.CopiedIndex + 1;
        if (afterGap == 0 || afterGap >= line.Tokens.Count || !line.Tokens[afterGap].OddGapBefore)
        {
            return false;
        }

        hadSpace = line.Tokens[afterGap - 1].End < line.Tokens[afterGap].Start;
        return left.ComesFrom(afterGap - 1) && right.ComesFrom(afterGap);
    }

    /// <summary>A token of the translation, with the index in the line at which its segment starts.</summary>
    private readonly record struct WrittenToken(TargetToken Token, int SegmentStart, Shape Shape)
    {
        /// <summary>The index in the line of the source token that it copies, if it is a copy.</summary>
        public int CopiedIndex => SegmentStart + Token.CopyOf;

        /// <summary>Whether it copies or translates the source token with this index in the line.</summary>
        public bool ComesFrom(int index) =>
            Token.IsCopy ? CopiedIndex == index : Token.Sources.Contains(index - SegmentStart);
    }
}
