using System.Runtime.InteropServices;

namespace Cluster.Engine.Text;

/// <summary>
/// The tokeniser of one side of a model, source or target. <see cref="TokenScanner"/> finds where the tokens lie, and
/// this class spells them as the model sees them. Variants that mean the same get one spelling, so that they share
/// their statistics, and a gap that breaks the rules of <see cref="Spacing"/> gets a mark. Thread-safe.
/// </summary>
/// <param name="language">A language code, or "und" for the general rules alone.</param>
/// <param name="tokenized">Whether lines are already split at spaces, and tokens are to be left as they are.</param>
/// <param name="isTarget">Whether the tokens will be written out, so that curly apostrophes must stay curly.</param>
internal sealed class TextSide(string language, bool tokenized, bool isTarget = false)
{
    // Unicode has a full-width form of each ASCII mark, at this distance from it.
    private const int FullWidthOffset = '！' - '!';

    /// <summary>How much an odd gap says about a token beside it. The stronger claim gets the mark.</summary>
    private enum Claim
    {
        None,
        Weak,
        Medium,
        Strong,
    }

    public Language Language { get; } = new(language);

    public bool IsTokenized => tokenized;

    /// <summary>Whether its lines have no spaces between words, as raw Chinese has none.</summary>
    public bool IsUnspaced => !tokenized && Language.IsUnspaced;

    /// <summary>
    /// The tokens of a whole line in their original case, with <see cref="Placeholder.Token"/> for each placeholder.
    /// </summary>
    public string[] Tokenize(string line) => Tokenize(line, out _);

    /// <summary>The tokens of a whole line, and where each lies in it.</summary>
    public string[] Tokenize(string line, out List<Token> places)
    {
        places = tokenized ? ScanTokenizedLine(line) : TokenScanner.Scan(line, Language);
        Span<Token> tokens = CollectionsMarshal.AsSpan(places);
        string[] words = new string[tokens.Length];
        for (int i = 0; i < tokens.Length; i++)
        {
            words[i] = Spell(tokens[i], line);
        }

        if (!tokenized)
        {
            FindShapes(words, tokens);
            MarkOddGaps(words, tokens);
        }

        return words;
    }

    /// <summary>The index after the sentence that starts at a token. A tokenised line is always one sentence.</summary>
    public int EndOfSentence(ReadOnlySpan<string> words, int start) =>
        tokenized ? words.Length : Sentences.End(words, start, Language);

    private static List<Token> ScanTokenizedLine(string line)
    {
        List<Token> tokens = new(Words.EstimateCount(line));
        int end = 0;
        while (Words.Next(line, end, out int start, out end))
        {
            ReadOnlySpan<char> word = line.AsSpan(start..end);
            tokens.Add(new Token(start, end, IsPlaceholder: Placeholder.LengthAt(word, 0) == word.Length));
        }

        return tokens;
    }

    /// <summary>
    /// Marks the odd gap before a token, on whichever of its two neighbours it says most about. Beside words and
    /// sentence punctuation it is nearly always a slip or a habit of the writer's, which a model is better off not
    /// knowing.
    /// </summary>
    private static void MarkGap(string[] words, ReadOnlySpan<Token> tokens, int after)
    {
        Shape left = tokens[after - 1].Shape;
        Shape right = tokens[after].Shape;
        bool hasSpace = tokens[after - 1].End < tokens[after].Start;

        // In Thai and its neighbours a space is punctuation, so it is worth a mark even between words.
        Claim leftClaim = hasSpace ? ClaimOnSpace(left, Shape.AttachesRight | Shape.Currency) : ClaimOnGlue(left);
        Claim rightClaim = hasSpace
            ? ClaimOnSpace(right, Shape.AttachesLeft | Shape.SoutheastAsian)
            : ClaimOnGlue(right);
        char mark = hasSpace ? Spacing.Gap : Spacing.Glue;
        if (rightClaim != Claim.None && rightClaim >= leftClaim)
        {
            words[after] = mark + words[after];
        }
        else if (leftClaim != Claim.None && (hasSpace || !right.HasAny(Shape.Stop)))
        {
            words[after - 1] += mark;
        }
    }

    /// <summary>
    /// A token's claim on an unusual space, given the shapes that would have closed the gap from its side.
    /// </summary>
    private static Claim ClaimOnSpace(Shape shape, Shape attaching)
    {
        bool isSlip = shape.HasAny(Shape.Stop | Shape.Bracket | Shape.Wide);
        return shape.HasAny(attaching) && !isSlip ? Claim.Weak : Claim.None;
    }

    /// <summary>A token's claim on the unusual lack of a space.</summary>
    private static Claim ClaimOnGlue(Shape shape)
    {
        if (shape.HasAny(Shape.Word | Shape.Stop))
        {
            return Claim.None;
        }

        if (shape.HasAny(Shape.Quote))
        {
            return Claim.Strong;
        }

        return shape.HasAny(Shape.Bracket) ? Claim.Weak : Claim.Medium;
    }

    /// <summary>A quick test that rules out most tokens. The curly apostrophe lies in the same range.</summary>
    private static bool MayHaveVariantCharacters(string token) =>
        token.AsSpan().ContainsAnyInRange(Characters.ZeroWidthSpace, Characters.ByteOrderMark)
        || token.Contains(Characters.SoftHyphen);

    // The two zero-width joiners are invisible, but they are spelling in Persian and the Indic scripts.
    private static bool IsSpelling(char c) =>
        c is Characters.ZeroWidthNonJoiner or Characters.ZeroWidthJoiner || !Characters.IsInvisible(c);

    private string Spell(Token token, string line)
    {
        if (token.IsPlaceholder)
        {
            return Placeholder.Token;
        }

        string written = line[token.Start..token.End];
        if (tokenized || written.Length == 1 || !MayHaveVariantCharacters(written))
        {
            return written;
        }

        // A ’ that stands alone is a closing quote, and no apostrophe.
        string visible = string.Concat(written.Where(IsSpelling));
        return isTarget || visible.Length == 1 ? visible : visible.Replace('’', '\'');
    }

    /// <summary>Gives each token its shape, and notes whether the gap before it is odd.</summary>
    private void FindShapes(string[] words, Span<Token> tokens)
    {
        for (int i = 0; i < tokens.Length; i++)
        {
            Token token = tokens[i];
            Shape shape = token.IsPlaceholder ? Shape.Word : Spacing.ShapeOf(words[i], Language);
            bool isOdd = false;
            if (i > 0)
            {
                bool hasSpace = tokens[i - 1].End < token.Start;
                isOdd = hasSpace != Spacing.IsSpaceUsual(tokens[i - 1].Shape, shape, Language);
            }

            tokens[i] = token with { Shape = shape, OddGapBefore = isOdd };
        }
    }

    /// <summary>
    /// Marks odd gaps, and respells ASCII punctuation that follows a Chinese character at full width.
    /// </summary>
    private void MarkOddGaps(string[] words, ReadOnlySpan<Token> tokens)
    {
        for (int i = 1; i < tokens.Length; i++)
        {
            if (tokens[i].OddGapBefore)
            {
                MarkGap(words, tokens, i);
            }

            bool followsFullWidth = Language.IsChineseOrJapanese && tokens[i - 1].Shape.HasAny(Shape.HanOrKana);
            if (followsFullWidth && words[i] is "?" or "!" or "," or ":" or ";")
            {
                words[i] = ((char)(words[i][0] + FullWidthOffset)).ToString();
            }
        }
    }
}
