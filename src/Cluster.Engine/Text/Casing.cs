namespace Cluster.Engine.Text;

/// <summary>Tests and changes the case of tokens, in the same way whatever the machine's culture.</summary>
internal static class Casing
{
    private const char FirstGeorgianLetter = '\u10D0';
    private const char LastGeorgianLetter = '\u10FF';

    public static bool HasUpper(ReadOnlySpan<char> token)
    {
        foreach (char c in token)
        {
            if (char.IsUpper(c))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether a token is a word, a number or a placeholder, and not punctuation.</summary>
    public static bool IsWord(string token) =>
        Characters.IsAlphanumeric(Characters.At(Spacing.WithoutMarks(token), 0)) || token == Placeholder.Token;

    /// <summary>
    /// The index of the token that stands where a sentence takes its capital, or the number of tokens if none does.
    /// Opening punctuation is passed over. So is a placeholder, such as an emoji, unless the sentence goes on in lower
    /// case, as "{name} left" does.
    /// </summary>
    public static int FirstWord(ReadOnlySpan<string> tokens)
    {
        for (int i = 0; i < tokens.Length; i++)
        {
            bool isOpeningPlaceholder =
                tokens[i] == Placeholder.Token && i + 1 < tokens.Length && !char.IsLower(tokens[i + 1][0]);
            if (IsWord(tokens[i]) && !isOpeningPlaceholder)
            {
                return i;
            }
        }

        return tokens.Length;
    }

    /// <summary>
    /// Whether every letter is a capital, and there are two or more. The letter ß is allowed, because many who write in
    /// capitals keep it.
    /// </summary>
    public static bool IsAllCaps(ReadOnlySpan<string> tokens)
    {
        int capitals = 0;
        foreach (string token in tokens)
        {
            if (token == Placeholder.Token)
            {
                continue;
            }

            foreach (char c in token)
            {
                if (char.IsUpper(c))
                {
                    capitals++;
                }
                else if (char.IsLetter(c) && c != 'ß')
                {
                    return false;
                }
            }
        }

        return capitals > 1;
    }

    /// <summary>The spelling that all the cases of a word share, as "strasse" is for "Straße" and "STRASSE".</summary>
    public static string Fold(string token, Language language)
    {
        if (language.HasDotlessI)
        {
            token = token.Replace('I', 'ı').Replace('İ', 'i');
        }

        return token.ToLowerInvariant().Replace('ς', 'σ').Replace("ß", "ss", StringComparison.Ordinal);
    }

    /// <summary>A token in capitals.</summary>
    public static string Upper(ReadOnlySpan<char> token, Language language)
    {
        string text = token.ToString();
        if (language.HasDotlessI)
        {
            text = text.Replace('i', 'İ').Replace('ı', 'I');
        }

        return text.ToUpperInvariant().Replace("ß", "SS", StringComparison.Ordinal);
    }

    /// <summary>
    /// The form that a letter has at the start of a sentence. Georgian has capitals, but does not use them there.
    /// </summary>
    public static char Capital(char c, Language language) =>
        c switch
        {
            'i' when language.HasDotlessI => 'İ',
            'ı' => 'I',
            >= FirstGeorgianLetter and <= LastGeorgianLetter => c,
            _ => char.ToUpperInvariant(c),
        };
}
