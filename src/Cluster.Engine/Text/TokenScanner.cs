using static Cluster.Engine.Text.Characters;

namespace Cluster.Engine.Text;

/// <summary>
/// Finds where the tokens of raw text start and end. Punctuation and clitics are split off; numbers, abbreviations,
/// compounds and things that look like code stay whole; scripts without spaces are split into characters.
/// </summary>
internal static class TokenScanner
{
    private const int MaxMarkup = 32;
    private const int MaxEnclitics = 3;

    public static List<Token> Scan(string line, Language language)
    {
        List<Token> tokens = new((line.Length / 4) + 2);
        for (int at = 0; at < line.Length; )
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
            else if (IsWordPart(c) || HasWordPrefix(line, at))
            {
                end = EndOfWord(line, at, language);
                AddWord(tokens, line, at, end, language, MaxEnclitics);
            }
            else
            {
                end = SkipTrailers(line, IsUnspaced(c) ? EndOfCharacter(line, at) : EndOfSymbol(line, at, language));
                tokens.Add(new Token(at, end));
            }

            at = end;
        }

        return tokens;
    }

    private static bool StartsChunk(string line, int at) => at == 0 || IsSeparator(line[at - 1]);

    // -5, .5, .NET, #tag, @name, --flag
    private static bool HasWordPrefix(string line, int at) =>
        (StartsChunk(line, at) || line[at - 1] == '(')
        && line.AsSpan(at) switch
        {
            ['-', '-', var c, ..] => char.IsAsciiLetterLower(c) && Placeholder.LengthAt(line, at + 2) == 0,
            ['-' or '+' or '−', var c, ..] => char.IsAsciiDigit(c),
            ['.' or '#' or '@', var c, ..] => IsWordPart(c) && Placeholder.LengthAt(line, at + 1) == 0,
            _ => false,
        };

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

            int next = At(line, end + 1);
            if (
                IsApostrophe(c)
                && end + 1 < line.Length
                && !IsSeparator(line[end + 1])
                && language.IsElision(line.AsSpan(start, end - start), IsWordPart(next))
            )
            {
                return SkipTrailers(line, end + 1);
            }

            if (c == '&' && EndOfMarkup(line, end) is > 0 and int entity)
            {
                end = entity;
            }
            else if (IsWordPart(next) && Joins(line[end - 1], c, next) && Placeholder.LengthAt(line, end + 1) == 0)
            {
                end++;
            }
            else
            {
                break;
            }
        }

        ReadOnlySpan<char> word = line.AsSpan(start, end - start);
        return SkipTrailers(
            line,
            line.AsSpan(end) switch
            {
                ['.', '.', ..] => end,
                ['.', .. var rest] when OwnsFullStop(word, rest, language) => end + 1,
                ['+', '+', ..] when word.Length == 1 => end + 2,
                ['#', ..] when word.Length == 1 && Placeholder.LengthAt(line, end) == 0 => end + 1,
                _ => end,
            }
        );
    }

    private static bool Joins(char before, int c, int after) =>
        c switch
        {
            '-'
            or '‐'
            or '‑'
            or '\''
            or '’'
            or '.'
            or '&'
            or '@'
            or '+'
            or '='
            or '*'
            or '|'
            or '\\'
            or '^'
            or '~'
            or '#'
            or '<'
            or '·'
            or '״'
            or '׳' => true,
            ',' or ':' => after is >= '0' and <= '9',
            '/' or '–' or '٫' or '٬' => char.IsDigit(before) && after <= char.MaxValue && char.IsDigit((char)after),
            _ => false,
        };

    private static bool OwnsFullStop(ReadOnlySpan<char> word, ReadOnlySpan<char> rest, Language language)
    {
        // U.S., e.g., z.B., Ph.D.
        if (
            word.Length is >= 3 and <= 12
            && word[^2] == '.'
            && char.IsLetter(word[^1])
            && char.IsLetter(word[0])
            && word.IndexOf('.') <= 2
        )
        {
            return true;
        }

        // Where no more of the sentence can follow, the full stop ends it.
        if (rest is not [var space, _, ..] || !IsSeparator(space) || (rest = rest.TrimStart()).IsEmpty)
        {
            return false;
        }

        return language.IsAbbreviation(word)
            || (
                word is [var initial]
                && (
                    char.IsUpper(initial)
                        ? initial != 'I'
                        : char.IsLower(initial) && (rest is [_, '.', ..] || char.IsAsciiDigit(rest[0]))
                )
            )
            || (
                word is "No" or "no" or "Fig" or "fig" or "Art" or "art" or "Vol" or "vol" or "pp"
                && char.IsAsciiDigit(rest[0])
            )
            || (language.DotsOrdinals && word.Length <= 2 && !word.ContainsAnyExceptInRange('0', '9'));
    }

    private static void AddWord(List<Token> tokens, string line, int start, int end, Language language, int enclitics)
    {
        ReadOnlySpan<char> word = line.AsSpan(start, end - start);
        if (
            enclitics > 0
            && word.ContainsAny('\'', '’', '-')
            && !word.Equals("rendez-vous", StringComparison.OrdinalIgnoreCase)
        )
        {
            foreach (string ending in language.Enclitics)
            {
                if (
                    word.Length > ending.Length
                    && IsWordPart(word[^(ending.Length + 1)])
                    && Spells(word[^ending.Length..], ending)
                )
                {
                    AddWord(tokens, line, start, end - ending.Length, language, enclitics - 1);
                    tokens.Add(new Token(end - ending.Length, end));
                    return;
                }
            }
        }

        tokens.Add(new Token(start, end));
    }

    private static bool Spells(ReadOnlySpan<char> text, string ending)
    {
        for (int i = 0; i < ending.Length; i++)
        {
            if (ending[i] != (text[i] == '’' ? '\'' : char.ToLowerInvariant(text[i])))
            {
                return false;
            }
        }

        return true;
    }

    // A run of katakana is nearly always one word. Thai and Lao write some vowels before their consonant.
    private static int EndOfCharacter(string line, int at)
    {
        int c = At(line, at),
            end = at + Width(c);
        while (IsKatakana(c) && IsKatakana(At(line, end)))
        {
            end++;
        }

        return c is (>= 0x0E40 and <= 0x0E44) or (>= 0x0EC0 and <= 0x0EC4) && IsSoutheastAsian(At(line, end))
            ? end + 1
            : end;
    }

    private static int EndOfSymbol(string line, int at, Language language)
    {
        char c = line[at];
        int end = at + Width(At(line, at));
        if (c is '&' or '<' && EndOfMarkup(line, at) is > 0 and int markup)
        {
            return markup;
        }

        // The possessive of something that is not a word, as in {name}'s.
        if (
            language.Code == "en"
            && !StartsChunk(line, at)
            && line.AsSpan(at) is ['\'' or '’', 's' or 'S', ..]
            && !IsWordPart(At(line, at + 2))
        )
        {
            return at + 2;
        }

        switch (line.AsSpan(at))
        {
            case ['(', ')', ..] or ['[', ']', ..] or ['!' or ':', '=', ..]:
            case [':' or ';', ')' or '(', ..] when StartsChunk(line, at):
                return at + 2;
            case [':' or ';', '-', ')' or '(', ..]:
                return at + 3;
            case ['"' or '\'', ..]:
                return end;
        }

        while (
            end < line.Length
            && (line[end] == c || (IsOperator(c) && IsOperator(line[end]) && EndOfMarkup(line, end) == 0))
            && Placeholder.LengthAt(line, end) == 0
        )
        {
            end++;
        }

        return end;
    }

    private static bool IsOperator(char c) =>
        c is '<' or '>' or '=' or '+' or '-' or '*' or '/' or '\\' or '|' or '&' or '^' or '~';

    // The end of an entity or a bare tag, such as &amp; or </s>, or 0.
    private static int EndOfMarkup(string line, int at)
    {
        int start = at + (line.AsSpan(at) is ['&', '#', ..] or ['<', '/', ..] ? 2 : 1),
            end = start;
        while (end < Math.Min(line.Length, at + MaxMarkup) && char.IsAsciiLetterOrDigit(line[end]))
        {
            end++;
        }

        return end == start
            ? 0
            : (line[at], At(line, end), At(line, end + 1)) switch
            {
                ('&', ';', _) or ('<', '>', _) => end + 1,
                ('<', '/', '>') => end + 2,
                _ => 0,
            };
    }

    private static int SkipTrailers(string line, int at)
    {
        while (IsTrailer(At(line, at)))
        {
            at += Width(At(line, at));
        }

        return at;
    }
}
