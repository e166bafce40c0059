using static Cluster.Engine.Text.Characters;

namespace Cluster.Engine.Text;

/// <summary>
/// The rules of <see cref="TokenScanner"/> for words in scripts that have spaces. They say which punctuation is part of
/// a word, as in "well-known", "3,000.50" and "U.S.", and which parts of a word are tokens of their own, as in "l'eau"
/// and "don't".
/// </summary>
internal static class WordScanner
{
    // The most endings that are split off one word. "Donne-le-moi" has two.
    private const int MaxEnclitics = 3;

    // Hyphens, apostrophes, signs of code and addresses, Catalan's middle dot, and Hebrew's marks of abbreviation.
    private const string JoinersOfAnyWordParts = "-‐‑'’.&@+=*|\\^~#<·״׳";

    // Limits on an abbreviation with dots inside it, measured without its last dot.
    private const int MinDottedLength = 3;
    private const int MaxDottedLength = 12;
    private const int MaxLettersBeforeFirstDot = 2;

    // A longer number before a full stop is more often a year that ends its sentence.
    private const int MaxOrdinalDigits = 2;

    /// <summary>Whether a sign starts a word, as in <c>-5 .5 .NET #tag @name --flag</c>.</summary>
    public static bool HasPrefixAt(string line, int at)
    {
        if (!TokenScanner.FollowsSeparator(line, at) && line[at - 1] != '(')
        {
            return false;
        }

        return line.AsSpan(at) switch
        {
            ['-', '-', char c, ..] => char.IsAsciiLetterLower(c) && !TokenScanner.StartsPlaceholder(line, at + 2),
            ['-' or '+' or '−', char c, ..] => char.IsAsciiDigit(c),
            ['.' or '#' or '@', char c, ..] => IsWordPart(c) && !TokenScanner.StartsPlaceholder(line, at + 1),
            _ => false,
        };
    }

    /// <summary>Adds the tokens of the word that starts at an offset, and returns where it ends.</summary>
    public static int AddWord(List<Token> tokens, string line, int start, Language language)
    {
        int end = EndOfWord(line, start, language);
        AddWithEnclitics(tokens, line, new Token(start, end), language, MaxEnclitics);
        return end;
    }

    private static int EndOfWord(string line, int start, Language language)
    {
        int end = start + (line.AsSpan(start) is ['-', '-', ..] ? 2 : Width(At(line, start)));
        while (end < line.Length)
        {
            int c = At(line, end);
            if (IsWordPart(c) || IsTrailer(c))
            {
                end += Width(c);
                continue;
            }

            if (IsApostrophe(c) && EndsElision(line, start, end, language))
            {
                return TokenScanner.SkipTrailers(line, end + 1);
            }

            int endOfEntity = c == '&' ? TokenScanner.EndOfMarkup(line, end) : 0;
            if (endOfEntity > 0)
            {
                end = endOfEntity;
            }
            else if (JoinsWordParts(line, end))
            {
                end++;
            }
            else
            {
                break;
            }
        }

        return TokenScanner.SkipTrailers(line, end + SuffixLength(line, start, end, language));
    }

    private static bool EndsElision(string line, int start, int apostrophe, Language language)
    {
        int next = apostrophe + 1;
        return next < line.Length
            && !IsSeparator(line[next])
            && language.IsElision(line.AsSpan(start..apostrophe), beforeLetter: IsWordPart(At(line, next)));
    }

    /// <summary>Whether the punctuation at an offset stands inside a word or a number.</summary>
    private static bool JoinsWordParts(string line, int at)
    {
        if (line[at] == ' ' || !IsWordPart(At(line, at + 1)))
        {
            return false;
        }

        bool joins = line[at] switch
        {
            // 3,000 and 10:30.
            ',' or ':' => char.IsAsciiDigit(line[at + 1]),

            // 1/2, 1990–95, and the Arabic decimal and thousands separators.
            '/' or '–' or '٫' or '٬' => char.IsDigit(line[at - 1]) && char.IsDigit(line[at + 1]),
            _ => JoinersOfAnyWordParts.Contains(line[at]),
        };
        return joins && !TokenScanner.StartsPlaceholder(line, at + 1);
    }

    /// <summary>How much of the punctuation after a word belongs to it, as in "Dr.", "C++" and "C#".</summary>
    private static int SuffixLength(string line, int start, int end, Language language)
    {
        ReadOnlySpan<char> word = line.AsSpan(start..end);
        return line.AsSpan(end) switch
        {
            // An ellipsis is a token of its own.
            ['.', '.', ..] => 0,
            ['.', .. var rest] when OwnsFullStop(word, rest, language) => 1,
            ['+', '+', ..] when word.Length == 1 => 2,
            ['#', ..] when word.Length == 1 && !TokenScanner.StartsPlaceholder(line, end) => 1,
            _ => 0,
        };
    }

    /// <summary>
    /// Whether the full stop between a word and the rest of the line is the word's, not the sentence's.
    /// </summary>
    private static bool OwnsFullStop(ReadOnlySpan<char> word, ReadOnlySpan<char> rest, Language language)
    {
        if (IsDottedAbbreviation(word))
        {
            return true;
        }

        // Where no more of the sentence can follow, the full stop ends it.
        ReadOnlySpan<char> following = rest.TrimStart();
        if (rest.Length < 2 || !IsSeparator(rest[0]) || following.IsEmpty)
        {
            return false;
        }

        bool labelsNumber =
            char.IsAsciiDigit(following[0])
            && word is "No" or "no" or "Fig" or "fig" or "Art" or "art" or "Vol" or "vol" or "pp";
        bool isOrdinal =
            language.DotsOrdinals && word.Length <= MaxOrdinalDigits && !word.ContainsAnyExceptInRange('0', '9');
        return language.IsAbbreviation(word) || IsInitial(word, following) || labelsNumber || isOrdinal;
    }

    /// <summary>Such as U.S, e.g, z.B and Ph.D, which are given without their last dot.</summary>
    private static bool IsDottedAbbreviation(ReadOnlySpan<char> word) =>
        word.Length is >= MinDottedLength and <= MaxDottedLength
        && word[^2] == '.'
        && char.IsLetter(word[^1])
        && char.IsLetter(word[0])
        && word.IndexOf('.') <= MaxLettersBeforeFirstDot;

    /// <summary>Whether a word is a letter that stands for a word, as in "J. Smith", "z. B." and "p. 5".</summary>
    private static bool IsInitial(ReadOnlySpan<char> word, ReadOnlySpan<char> following)
    {
        if (word is not [char letter])
        {
            return false;
        }

        if (char.IsUpper(letter))
        {
            // "So do I." ends a sentence.
            return letter != 'I';
        }

        return char.IsLower(letter) && (following is [_, '.', ..] || char.IsAsciiDigit(following[0]));
    }

    private static void AddWithEnclitics(List<Token> tokens, string line, Token word, Language language, int allowed)
    {
        int encliticLength = allowed > 0 ? EncliticLength(line.AsSpan(word.Start..word.End), language) : 0;
        if (encliticLength == 0)
        {
            tokens.Add(word);
            return;
        }

        int stemEnd = word.End - encliticLength;
        AddWithEnclitics(tokens, line, new Token(word.Start, stemEnd), language, allowed - 1);
        tokens.Add(new Token(stemEnd, word.End));
    }

    /// <summary>The length of the enclitic that ends a word, or 0 if none does.</summary>
    private static int EncliticLength(ReadOnlySpan<char> word, Language language)
    {
        // "Rendez-vous" is a noun far more often than a verb with its pronoun.
        if (!word.ContainsAny('\'', '’', '-') || word.Equals("rendez-vous", StringComparison.OrdinalIgnoreCase))
        {
            return 0;
        }

        foreach (string enclitic in language.Enclitics)
        {
            int stemLength = word.Length - enclitic.Length;
            if (stemLength > 0 && IsWordPart(word[stemLength - 1]) && Spells(word[stemLength..], enclitic))
            {
                return enclitic.Length;
            }
        }

        return 0;
    }

    /// <summary>
    /// Whether some text of an enclitic's length is that enclitic, in any case and with either apostrophe.
    /// </summary>
    private static bool Spells(ReadOnlySpan<char> text, string enclitic)
    {
        for (int i = 0; i < enclitic.Length; i++)
        {
            char plain = text[i] == '’' ? '\'' : char.ToLowerInvariant(text[i]);
            if (plain != enclitic[i])
            {
                return false;
            }
        }

        return true;
    }
}
