using static Cluster.Engine.Text.Characters;

namespace Cluster.Engine.Text;

/// <summary>
/// Finds where the tokens of raw text start and end, in one pass from left to right. A token is a
/// <see cref="Placeholder"/>, a word (see <see cref="WordScanner"/>), a character of a script without spaces, or a
/// symbol. Punctuation and clitics are split off. Numbers, abbreviations, compounds and things that look like code stay
/// whole.
/// </summary>
internal static class TokenScanner
{
    private const int MaxMarkupLength = 32;

    public static List<Token> Scan(string line, Language language)
    {
        List<Token> tokens = new(Words.EstimateCount(line) + 1);
        int at = 0;
        while (at < line.Length)
        {
            int c = At(line, at);
            if (IsSeparator(line[at]) || IsInvisible(c))
            {
                at += Width(c);
                continue;
            }

            int end = at + Placeholder.LengthAt(line, at);
            if (end > at)
            {
                tokens.Add(new Token(at, end, IsPlaceholder: true));
            }
            else if (IsWordPart(c) || WordScanner.HasPrefixAt(line, at))
            {
                end = WordScanner.AddWord(tokens, line, at, language);
            }
            else
            {
                end = IsUnspaced(c) ? EndOfUnspacedToken(line, at) : EndOfSymbol(line, at, language);
                end = SkipTrailers(line, end);
                tokens.Add(new Token(at, end));
            }

            at = end;
        }

        return tokens;
    }

    /// <summary>Whether an offset is at the start of the line or after white space.</summary>
    public static bool FollowsSeparator(string line, int at) => at == 0 || IsSeparator(line[at - 1]);

    public static bool StartsPlaceholder(string line, int at) => Placeholder.LengthAt(line, at) > 0;

    /// <summary>The end of an entity or a bare tag, such as <c>&amp;amp;</c> or <c>&lt;/s&gt;</c>, or else 0.</summary>
    public static int EndOfMarkup(string line, int at)
    {
        int nameStart = line.AsSpan(at) is ['&', '#', ..] or ['<', '/', ..] ? at + 2 : at + 1;
        int nameEnd = nameStart;
        while (nameEnd < Math.Min(line.Length, at + MaxMarkupLength) && char.IsAsciiLetterOrDigit(line[nameEnd]))
        {
            nameEnd++;
        }

        if (nameEnd == nameStart)
        {
            return 0;
        }

        return line.AsSpan(nameEnd) switch
        {
            [';', ..] when line[at] == '&' => nameEnd + 1,
            ['>', ..] when line[at] == '<' => nameEnd + 1,
            ['/', '>', ..] when line[at] == '<' => nameEnd + 2,
            _ => 0,
        };
    }

    /// <summary>Moves past the accents and invisible characters that belong to the character before.</summary>
    public static int SkipTrailers(string line, int at)
    {
        while (IsTrailer(At(line, at)))
        {
            at += Width(At(line, at));
        }

        return at;
    }

    /// <summary>A script without spaces is split into characters, with two exceptions.</summary>
    private static int EndOfUnspacedToken(string line, int at)
    {
        int first = At(line, at);
        int end = at + Width(first);

        // A run of katakana is nearly always one word.
        while (IsKatakana(first) && IsKatakana(At(line, end)))
        {
            end++;
        }

        // Thai and Lao write some vowels before the consonant that they belong to.
        bool isLeadingVowel = first is (>= 0x0E40 and <= 0x0E44) or (>= 0x0EC0 and <= 0x0EC4);
        return isLeadingVowel && IsSoutheastAsian(At(line, end)) ? end + 1 : end;
    }

    private static int EndOfSymbol(string line, int at, Language language)
    {
        int endOfMarkup = line[at] is '&' or '<' ? EndOfMarkup(line, at) : 0;
        if (endOfMarkup > 0)
        {
            return endOfMarkup;
        }

        return line.AsSpan(at) switch
        {
            ['\'' or '’', 's' or 'S', ..] when IsPossessiveEnding(line, at, language) => at + 2,

            // Pieces of code: (), [], != and :=.
            ['(', ')', ..] or ['[', ']', ..] or ['!' or ':', '=', ..] => at + 2,

            // Emoticons, without a nose and with one.
            [':' or ';', ')' or '(', ..] when FollowsSeparator(line, at) => at + 2,
            [':' or ';', '-', ')' or '(', ..] => at + 3,

            // Each straight quote opens or closes something, so they never form a run.
            ['"' or '\'', ..] => at + 1,
            _ => EndOfSymbolRun(line, at),
        };
    }

    /// <summary>Whether an <c>'s</c> is the English possessive of something that is no word, as in {name}'s.</summary>
    private static bool IsPossessiveEnding(string line, int at, Language language) =>
        language.Code == "en" && !FollowsSeparator(line, at) && !IsWordPart(At(line, at + 2));

    /// <summary>The end of a run of one symbol, such as <c>...</c>, or of operators, such as <c>-&gt;</c>.</summary>
    private static int EndOfSymbolRun(string line, int at)
    {
        char first = line[at];
        int end = at + Width(At(line, at));
        while (end < line.Length)
        {
            bool continuesOperator = IsOperator(first) && IsOperator(line[end]) && EndOfMarkup(line, end) == 0;
            bool continuesRun = line[end] == first || continuesOperator;
            if (!continuesRun || StartsPlaceholder(line, end))
            {
                break;
            }

            end++;
        }

        return end;
    }

    private static bool IsOperator(char c) =>
        c is '<' or '>' or '=' or '+' or '-' or '*' or '/' or '\\' or '|' or '&' or '^' or '~';
}
