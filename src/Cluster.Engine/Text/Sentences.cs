namespace Cluster.Engine.Text;

/// <summary>
/// Finds sentences among the tokens of raw text, and cuts those that are too long to search. The tokeniser keeps an
/// abbreviation's full stop with its word, so a full stop that stands alone is taken for the end of a sentence.
/// </summary>
internal static class Sentences
{
    /// <summary>The most tokens that a system is given as one segment.</summary>
    public const int MaxTokens = 200;

    // A cut at punctuation must leave more tokens than this before it.
    private const int MinTokensBeforeCut = MaxTokens / 4;

    // The marks that end a sentence in Latin, Chinese, Arabic, Devanagari, Armenian, Ethiopic, Burmese and Khmer text.
    private const string Terminators = ".?!…‽。？！｡؟۔।॥։።။។";

    private const string StraightQuote = "\"";

    /// <summary>The index after the last token of the sentence that starts at <paramref name="start"/>.</summary>
    public static int End(ReadOnlySpan<string> tokens, int start, Language language)
    {
        bool insideQuotes = false;
        bool afterTerminator = false;
        for (int i = start; i < tokens.Length; i++)
        {
            string token = tokens[i];
            if (IsTerminator(token))
            {
                afterTerminator = true;
            }
            else if (afterTerminator && !ClosesQuoteOrBracket(token, insideQuotes, language))
            {
                // The sentence goes on after "Why?" in: "Why?" she asked.
                bool continuesSentence = char.IsLower(token[0]) || IsPause(token);
                if (!continuesSentence)
                {
                    return i;
                }

                afterTerminator = false;
            }

            if (token == StraightQuote)
            {
                insideQuotes = !insideQuotes;
            }
        }

        return tokens.Length;
    }

    /// <summary>
    /// How many of the tokens to take as one segment. If they are too many, the cut comes after the last terminator
    /// before the limit, or failing that after the last pause, or failing that at the limit.
    /// </summary>
    public static int Cut(ReadOnlySpan<string> tokens)
    {
        if (tokens.Length <= MaxTokens)
        {
            return tokens.Length;
        }

        int? lengthToLastPause = null;
        for (int length = MaxTokens; length > MinTokensBeforeCut; length--)
        {
            string last = tokens[length - 1];
            if (IsTerminator(last))
            {
                return length;
            }

            if (IsPause(last))
            {
                lengthToLastPause ??= length;
            }
        }

        return lengthToLastPause ?? MaxTokens;
    }

    /// <summary>Whether a token is a mark that ends a sentence, or a run of one such as "!!!".</summary>
    private static bool IsTerminator(string token)
    {
        char first = token[0];
        return !char.IsAsciiLetter(first) && Terminators.Contains(first) && !token.AsSpan().ContainsAnyExcept(first);
    }

    private static bool IsPause(string token) =>
        token is "," or ";" or ":" or "，" or "；" or "：" or "、" or "،" or "؛";

    private static bool ClosesQuoteOrBracket(string token, bool insideQuotes, Language language)
    {
        ReadOnlySpan<char> body = Spacing.WithoutMarks(token);
        bool isGluedLeft = token[0] == Spacing.Glue;
        if (body is "\"" or "'")
        {
            return isGluedLeft || insideQuotes;
        }

        if (body is "»" or "›" && language.SpacesHighPunctuation)
        {
            return true;
        }

        Shape shape = Spacing.ShapeOf(body, language);
        bool touchesLeft = isGluedLeft || (token[0] != Spacing.Gap && shape.HasFlag(Shape.AttachesLeft));
        return touchesLeft && shape.HasAny(Shape.Quote | Shape.Bracket | Shape.Wide);
    }
}
