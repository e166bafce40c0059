namespace Cluster.Engine.Text;

/// <summary>Tests and changes the case of tokens, in the same way whatever the machine's culture.</summary>
internal static class Casing
{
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

    /// <summary>Whether it is a word, a number or a placeholder, and not punctuation.</summary>
    public static bool IsWord(string token) =>
        Characters.IsAlphanumeric(Characters.At(Spacing.Body(token), 0)) || token == Placeholder.Token;

    /// <summary>Whether every letter is a capital, and there are two or more. Many who write in capitals keep the ß.</summary>
    public static bool IsAllCaps(ReadOnlySpan<string> tokens)
    {
        int capitals = 0;
        foreach (string token in tokens)
        {
            foreach (char c in token == Placeholder.Token ? "" : token)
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

    /// <summary>The spelling that all the cases of a word share.</summary>
    public static string Fold(string token, Language language) =>
        (language.HasDotlessI ? token.Replace('I', 'ı').Replace('İ', 'i') : token)
            .ToLowerInvariant()
            .Replace('ς', 'σ')
            .Replace("ß", "ss", StringComparison.Ordinal);

    public static string Upper(ReadOnlySpan<char> token, Language language) =>
        (language.HasDotlessI ? token.ToString().Replace('i', 'İ').Replace('ı', 'I') : token.ToString())
            .ToUpperInvariant()
            .Replace("ß", "SS", StringComparison.Ordinal);

    /// <summary>The capital that starts a sentence. Georgian has capitals, but does not start sentences with them.</summary>
    public static char Capital(char c, Language language) =>
        c switch
        {
            'i' when language.HasDotlessI => 'İ',
            'ı' => 'I',
            >= '\u10D0' and <= '\u10FF' => c,
            _ => char.ToUpperInvariant(c),
        };
}
