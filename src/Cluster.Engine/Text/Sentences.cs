namespace Cluster.Engine.Text;

/// <summary>Finds sentences among the tokens of raw text, and cuts those that are too long to search.</summary>
internal static class Sentences
{
    public const int MaxTokens = 200;

    /// <summary>The index after the last token of the sentence that starts at <paramref name="start"/>.</summary>
    public static int End(ReadOnlySpan<string> tokens, int start, Language language)
    {
        bool quoting = false;
        for (int i = start; i < tokens.Length; i++)
        {
            quoting ^= tokens[i] == "\"";
            if (!IsTerminator(tokens[i]))
            {
                continue;
            }

            while (i + 1 < tokens.Length && (IsTerminator(tokens[i + 1]) || Closes(tokens[i + 1], quoting, language)))
            {
                quoting ^= tokens[++i] == "\"";
            }

            if (i + 1 < tokens.Length && !char.IsLower(tokens[i + 1][0]) && !IsPause(tokens[i + 1]))
            {
                return i + 1;
            }
        }

        return tokens.Length;
    }

    /// <summary>How many of the tokens to take as one segment: all, or up to the best punctuation before the limit.</summary>
    public static int Cut(ReadOnlySpan<string> tokens)
    {
        if (tokens.Length <= MaxTokens)
        {
            return tokens.Length;
        }

        int pause = 0;
        for (int length = MaxTokens; length > MaxTokens / 4; length--)
        {
            if (IsTerminator(tokens[length - 1]))
            {
                return length;
            }

            pause = pause == 0 && IsPause(tokens[length - 1]) ? length : pause;
        }

        return pause > 0 ? pause : MaxTokens;
    }

    private static bool IsTerminator(string token) =>
        token[0]
            is '.'
                or '?'
                or '!'
                or '…'
                or '‽'
                or '。'
                or '？'
                or '！'
                or '｡'
                or '؟'
                or '۔'
                or '।'
                or '॥'
                or '։'
                or '።'
                or '။'
                or '។'
        && !token.AsSpan().ContainsAnyExcept(token[0]);

    private static bool IsPause(string token) =>
        token is "," or ";" or ":" or "，" or "；" or "：" or "、" or "،" or "؛";

    private static bool Closes(string token, bool quoting, Language language)
    {
        ReadOnlySpan<char> body = Spacing.Body(token);
        Shape shape = Spacing.ShapeOf(body, language);
        return body switch
        {
            "\"" or "'" => token[0] == Spacing.Glue || quoting,
            "»" or "›" when language.SpacesHighPunctuation => true,
            _ => (shape & (Shape.Quote | Shape.Bracket | Shape.Wide)) != 0
                && (token[0] == Spacing.Glue || (token[0] != Spacing.Gap && shape.HasFlag(Shape.AttachesLeft))),
        };
    }
}
