using static Cluster.Engine.Text.Characters;

namespace Cluster.Engine.Text;

/// <summary>
/// Finds the pieces of a line that must come through untouched: format fields, URLs, e-mail addresses and emoji.
/// Every search that can fail looks a bounded way ahead, so a line is scanned in linear time.
/// </summary>
internal static class Placeholder
{
    /// <summary>What the model sees in place of any of them. Input that spells it is itself protected.</summary>
    public const string Token = "⦅placeholder⦆";

    private const int MaxField = 100;
    private const int MaxMailbox = 64;
    private const int MaxDomain = 255;

    /// <summary>The length of the placeholder that starts at an offset, or 0.</summary>
    public static int LengthAt(ReadOnlySpan<char> line, int at)
    {
        ReadOnlySpan<char> text = line[at..];
        return text switch
        {
            ['{', ..] => Braces(text),
            ['$' or '%' or '#', '{', ..] => Braces(text[1..]) is > 0 and int length ? length + 1 : 0,
            ['%', '%', ..] => 2,
            ['%', ..] => Printf(text, afterDigit: at > 0 && char.IsAsciiDigit(line[at - 1])),
            [Spacing.Glue or Spacing.Gap, ..] => 1,
            ['⦅', ..] when text.StartsWith(Token) => Token.Length,
            _ when IsWordPart(At(text, 0)) && At(text, 1) is not (0xFE0F or 0x20E3) => Url(text) is > 0 and int length
                ? length
                : Email(text),
            _ => Emoji(text),
        };
    }

    // {0}, {0:N2}, {count}, {{ user.id }}. A single brace that holds a space is prose.
    private static int Braces(ReadOnlySpan<char> text)
    {
        bool doubled = text is [_, '{', ..];
        for (int i = 0, depth = 0; i < Math.Min(text.Length, MaxField); i++)
        {
            if (IsSeparator(text[i]) && !(doubled && text[i] == ' '))
            {
                break;
            }

            depth +=
                text[i] == '{' ? 1
                : text[i] == '}' ? -1
                : 0;
            if (depth == 0)
            {
                return i + 1;
            }
        }

        return 0;
    }

    // %s, %2$s, %-8.2f, %ld, %(name)s, %@, %1, %NAME%. After a digit, as in "100%ig", it must end the word.
    private static int Printf(ReadOnlySpan<char> text, bool afterDigit)
    {
        text = text[..Math.Min(text.Length, MaxField)];
        int i = 1;
        while (At(text, i) is (>= 'A' and <= 'Z') or '_')
        {
            i++;
        }

        if (i > 2 && At(text, i) == '%')
        {
            return i + 1;
        }

        i = 1;
        if (At(text, i) == '(')
        {
            for (i++; IsWordPart(At(text, i)); )
            {
                i++;
            }

            if (At(text, i++) != ')')
            {
                return 0;
            }
        }

        while (At(text, i) is (>= '0' and <= '9') or '$' or '.' or '-' or '+' or '#' or '*' or 'l' or 'h' or 'z')
        {
            i++;
        }

        if (i < text.Length && "sdifuxXoeEgGcpqrvS@".Contains(text[i]))
        {
            return afterDigit && IsWordPart(At(text, i + 1)) ? 0 : i + 1;
        }

        return !afterDigit && At(text, 1) is >= '1' and <= '9' && !IsWordPart(At(text, 2)) ? 2 : 0;
    }

    private static int Url(ReadOnlySpan<char> text)
    {
        int start = 0;
        while (start < Math.Min(text.Length, 16) && char.IsAsciiLetterOrDigit(text[start]))
        {
            start++;
        }

        if (text[start..] is [':', '/', '/', ..] && start > 0)
        {
            start += 3;
        }
        else if (
            (start == 3 && text.StartsWith("www.", StringComparison.OrdinalIgnoreCase))
            || (start == 6 && text.StartsWith("mailto:"))
        )
        {
            start++;
        }
        else
        {
            return 0;
        }

        // It ends with the last character that is not the sentence's own punctuation. Chinese text follows with
        // no space, so Han characters belong to it only where they start a part of the path.
        int end = 0;
        for (
            int i = start, depth = 0;
            i < text.Length && !IsSeparator(text[i]) && text[i] is not ('<' or '>' or '"');
            i += Width(At(text, i))
        )
        {
            int c = At(text, i);
            depth +=
                c is '(' or '[' or '{' ? 1
                : c is ')' or ']' or '}' ? -1
                : 0;
            if (
                depth < 0
                || (
                    c >= 0x80
                    && !IsWordPart(c)
                    && !IsTrailer(c)
                    && !(IsUnspaced(c) && text[i - 1] is '/' or '=' or '#' or '_' or >= '\u0E00')
                )
            )
            {
                break;
            }

            if (c is not ('.' or ',' or ';' or ':' or '!' or '?' or '\'' or '(' or '['))
            {
                end = i + Width(c);
            }
        }

        return end;
    }

    private static int Email(ReadOnlySpan<char> text)
    {
        int at = 0;
        while (
            at < Math.Min(text.Length, MaxMailbox)
            && (IsWordPart(text[at]) || text[at] is '.' or '+' or '-' or '%' or '\'')
        )
        {
            at++;
        }

        if (At(text, at) != '@')
        {
            return 0;
        }

        int end = 0;
        bool dotted = false;
        for (
            int i = at + 1;
            i < Math.Min(text.Length, at + MaxDomain)
                && (IsWordPart(text[i]) || (text[i] is '.' or '-' && IsWordPart(At(text, i + 1))));
            i++
        )
        {
            dotted |= text[i] == '.';
            end = dotted ? i + 1 : 0;
        }

        return end;
    }

    // A run of pictographs with their joiners, skin tones, flags and keycaps.
    private static int Emoji(ReadOnlySpan<char> text)
    {
        int end = 0;
        while (end < text.Length)
        {
            int c = At(text, end);
            bool pictograph =
                c
                is (>= 0x1F000 and <= 0x1FAFF)
                    or (>= 0x2600 and <= 0x27BF)
                    or (>= 0x231A and <= 0x23FF)
                    or (>= 0x2B00 and <= 0x2B55);
            if (
                !pictograph
                && !(end > 0 && IsTrailer(c))
                && !(At(text, end + 1) is 0xFE0F or 0x20E3 && !IsSeparator(text[end]))
            )
            {
                break;
            }

            end += Width(c);
        }

        return end;
    }
}
