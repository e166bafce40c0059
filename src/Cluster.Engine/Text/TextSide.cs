using System.Runtime.InteropServices;

namespace Cluster.Engine.Text;

/// <summary>
/// Turns the lines of one language into the tokens that a model sees. Variants that mean the same get one spelling,
/// so that they share their statistics. Thread-safe.
/// </summary>
/// <param name="language">A language code, or "und".</param>
/// <param name="tokenized">Whether lines are already split at spaces, and tokens are to be left as they are.</param>
/// <param name="isTarget">Whether the tokens will be written out, so that curly apostrophes must stay curly.</param>
internal sealed class TextSide(string language, bool tokenized, bool isTarget = false)
{
    public Language Language { get; } = new(language);

    public bool IsTokenized => tokenized;

    /// <summary>The tokens of a whole line, in their original case, with <see cref="Placeholder.Token"/> for each placeholder.</summary>
    public string[] Tokenize(string line) => Tokenize(line, out _);

    /// <summary>The same, and where each token lies in the line.</summary>
    public string[] Tokenize(string line, out List<Token> places)
    {
        places = tokenized ? ScanWords(line) : TokenScanner.Scan(line, Language);
        Span<Token> tokens = CollectionsMarshal.AsSpan(places);
        string[] words = new string[tokens.Length];
        for (int i = 0; i < tokens.Length; i++)
        {
            Token token = tokens[i];
            words[i] = token.IsPlaceholder ? Placeholder.Token : line[token.Start..token.End];
            if (!tokenized)
            {
                words[i] = token.IsPlaceholder ? words[i] : Respell(words[i]);
                Shape shape = token.IsPlaceholder ? Shape.Word : Spacing.ShapeOf(words[i], Language);
                bool odd =
                    i > 0 && (tokens[i - 1].End < token.Start) != Spacing.IsUsual(tokens[i - 1].Shape, shape, Language);
                tokens[i] = token with { Shape = shape, OddGapBefore = odd };
            }
        }

        for (int i = 1; i < tokens.Length && !tokenized; i++)
        {
            if (tokens[i].OddGapBefore)
            {
                MarkGap(words, tokens, i);
            }

            if (
                Language.IsChineseOrJapanese
                && words[i] is "?" or "!" or "," or ":" or ";"
                && tokens[i - 1].Shape.HasFlag(Shape.HanOrKana)
            )
            {
                words[i] = ((char)(words[i][0] - '!' + '！')).ToString();
            }
        }

        return words;
    }

    private static List<Token> ScanWords(string line)
    {
        List<Token> tokens = new((line.Length / 4) + 1);
        for (int end = 0; Words.Next(line, end, out int start, out end); )
        {
            tokens.Add(new Token(start, end, Placeholder.LengthAt(line.AsSpan(start, end - start), 0) == end - start));
        }

        return tokens;
    }

    // An odd gap is marked on the token that it says most about. Beside words and sentence punctuation it is
    // nearly always a slip or a habit of the writer's, which a model is better off not knowing.
    private static void MarkGap(string[] words, ReadOnlySpan<Token> tokens, int at)
    {
        Shape left = tokens[at - 1].Shape,
            right = tokens[at].Shape;
        bool spaced = tokens[at - 1].End < tokens[at].Start;
        int leftClaim = Claim(left, spaced, Shape.AttachesRight | Shape.Currency),
            rightClaim = Claim(right, spaced, Shape.AttachesLeft | Shape.SoutheastAsian);
        char mark = spaced ? Spacing.Gap : Spacing.Glue;
        if (rightClaim > 0 && rightClaim >= leftClaim)
        {
            words[at] = mark + words[at];
        }
        else if (leftClaim > 0 && (spaced || (right & Shape.Stop) == 0))
        {
            words[at - 1] += mark;
        }
    }

    private static int Claim(Shape shape, bool spaced, Shape attaching)
    {
        if (spaced)
        {
            // In Thai and its neighbours a space is punctuation.
            return (shape & attaching) != 0 && (shape & (Shape.Stop | Shape.Bracket | Shape.Wide)) == 0 ? 1 : 0;
        }

        return (shape & (Shape.Word | Shape.Stop)) != 0 ? 0
            : (shape & Shape.Quote) != 0 ? 3
            : (shape & Shape.Bracket) != 0 ? 1
            : 2;
    }

    private string Respell(string token)
    {
        if (token.Length == 1 || !token.AsSpan().ContainsAnyInRange('\u200B', '\uFEFF') && !token.Contains('\u00AD'))
        {
            return token;
        }

        // The two zero-width joiners are spelling in Persian and the Indic scripts, so they stay.
        string plain = string.Concat(token.Where(c => c is '\u200C' or '\u200D' || !Characters.IsInvisible(c)));
        return isTarget || plain.Length == 1 ? plain : plain.Replace('’', '\'');
    }
}
