using static Cluster.Engine.Text.Characters;

namespace Cluster.Engine.Text;

/// <summary>Measures URLs and e-mail addresses in running text, for <see cref="Placeholder"/>.</summary>
internal static class WebAddress
{
    private const int MaxSchemeLength = 16;
    private const int MaxMailboxLength = 64;
    private const int MaxDomainLength = 255;

    /// <summary>The length of the address that starts the text, or 0 if none does.</summary>
    public static int Length(ReadOnlySpan<char> text)
    {
        int url = UrlLength(text);
        return url > 0 ? url : EmailLength(text);
    }

    /// <summary>
    /// A URL runs until a character that it cannot hold, or a closing bracket that it did not open. Punctuation at its
    /// end is left to the sentence.
    /// </summary>
    private static int UrlLength(ReadOnlySpan<char> text)
    {
        int at = UrlPrefixLength(text);
        if (at == 0)
        {
            return 0;
        }

        int end = 0;
        int openBrackets = 0;
        while (at < text.Length && CanContinueUrl(text, at))
        {
            int c = At(text, at);
            if (c is '(' or '[' or '{')
            {
                openBrackets++;
            }
            else if (c is ')' or ']' or '}')
            {
                if (openBrackets == 0)
                {
                    break;
                }

                openBrackets--;
            }

            at += Width(c);
            bool mayEndUrl = c is not ('.' or ',' or ';' or ':' or '!' or '?' or '\'' or '(' or '[');
            if (mayEndUrl)
            {
                end = at;
            }
        }

        return end;
    }

    /// <summary>The length of a scheme with its <c>://</c>, or of <c>www.</c> or <c>mailto:</c>, or else 0.</summary>
    private static int UrlPrefixLength(ReadOnlySpan<char> text)
    {
        int letters = 0;
        while (letters < Math.Min(text.Length, MaxSchemeLength) && char.IsAsciiLetterOrDigit(text[letters]))
        {
            letters++;
        }

        return text[letters..] switch
        {
            [':', '/', '/', ..] when letters > 0 => letters + "://".Length,
            [':', ..] when text[..letters] is "mailto" => letters + 1,
            ['.', ..] when text[..letters].Equals("www", StringComparison.OrdinalIgnoreCase) => letters + 1,
            _ => 0,
        };
    }

    private static bool CanContinueUrl(ReadOnlySpan<char> text, int at)
    {
        if (IsSeparator(text[at]) || text[at] is '<' or '>' or '"')
        {
            return false;
        }

        int c = At(text, at);
        if (IsAscii(c) || IsWordPart(c) || IsTrailer(c))
        {
            return true;
        }

        // Chinese text follows a URL with no space, so a run of its characters belongs to the URL only if the run
        // starts a part of the path or the query.
        return IsUnspaced(c) && text[at - 1] is '/' or '=' or '#' or '_' or >= FirstUnspaced;
    }

    private static int EmailLength(ReadOnlySpan<char> text)
    {
        int atSign = 0;
        while (atSign < Math.Min(text.Length, MaxMailboxLength) && IsMailboxPart(text[atSign]))
        {
            atSign++;
        }

        if (At(text, atSign) != '@')
        {
            return 0;
        }

        int end = atSign + 1;
        while (end < Math.Min(text.Length, atSign + MaxDomainLength) && IsDomainPart(text, end))
        {
            end++;
        }

        // Without a dot, as in "me@home", it is prose.
        return text[atSign..end].Contains('.') ? end : 0;
    }

    private static bool IsMailboxPart(char c) => IsWordPart(c) || c is '.' or '+' or '-' or '%' or '\'';

    private static bool IsDomainPart(ReadOnlySpan<char> text, int at) =>
        IsWordPart(text[at]) || (text[at] is '.' or '-' && IsWordPart(At(text, at + 1)));
}
