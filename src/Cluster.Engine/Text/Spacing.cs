using System.Globalization;

namespace Cluster.Engine.Text;

/// <summary>
/// Where a language puts spaces between tokens. The tokeniser and the joiner ask the same question of it, so only a
/// gap that differs from its answer needs recording: as a mark at that end of the punctuation token beside it.
/// A straight quote has no side of its own, so its marks are what tell an opening one from a closing one.
/// </summary>
internal static class Spacing
{
    /// <summary>Marks an end of a token that has no space where one is usual.</summary>
    public const char Glue = '￭';

    /// <summary>Marks an end of a token that has a space where none is usual.</summary>
    public const char Gap = '￮';

    public static bool IsMark(char c) => c is Glue or Gap;

    /// <summary>The token without its marks.</summary>
    public static ReadOnlySpan<char> Body(ReadOnlySpan<char> token)
    {
        token = token.Length > 1 && IsMark(token[0]) ? token[1..] : token;
        return token.Length > 1 && IsMark(token[^1]) ? token[..^1] : token;
    }

    public static bool IsUsual(Shape left, Shape right, Language language)
    {
        const Shape Tight = Shape.HanOrKana | Shape.Wide;
        return !(
            (left & Shape.AttachesRight) != 0
            || (right & Shape.AttachesLeft) != 0
            || (left & right & Shape.SoutheastAsian) != 0
            || (
                language.IsChineseOrJapanese
                    ? ((left | right) & Tight) != 0
                    : (left & Tight) != 0 && (right & Tight) != 0
            )
            || ((left & Shape.Currency) != 0 && (right & Shape.StartsWithDigit) != 0)
        );
    }

    public static Shape ShapeOf(ReadOnlySpan<char> body, Language language)
    {
        int first = Characters.At(body, 0);
        if (Characters.IsUnspaced(first))
        {
            return Shape.Word | (Characters.IsHanOrKana(first) ? Shape.HanOrKana : Shape.SoutheastAsian);
        }

        if (Characters.IsAlphanumeric(first))
        {
            return Shape.Word
                | (first is >= '0' and <= '9' ? Shape.StartsWithDigit : 0)
                | (Characters.IsApostrophe(body[^1]) ? Shape.AttachesRight : 0)
                | (body is ['n' or 'N', '\'' or '’', 't' or 'T'] ? Shape.AttachesLeft : 0);
        }

        if (body is ['\'' or '’' or '-', var letter, ..] && char.IsLetter(letter))
        {
            return Shape.Word | Shape.AttachesLeft;
        }

        if (body.IsEmpty || body.ContainsAnyExcept(body[0]))
        {
            return body.Length > 1 && Characters.IsAlphanumeric(body[1]) ? Shape.Word : Shape.Symbol;
        }

        return PunctuationShape(body[0], language);
    }

    private static Shape PunctuationShape(char c, Language language)
    {
        const Shape Opening = Shape.Quote | Shape.AttachesRight,
            Closing = Shape.Quote | Shape.AttachesLeft;
        Shape wide = language.IsChineseOrJapanese ? Shape.Wide : 0;
        Shape high = language.SpacesHighPunctuation ? 0 : Shape.AttachesLeft;
        return c switch
        {
            '.' or ',' or '،' or '؛' or '؟' or '۔' or '।' or '॥' or '։' or '።' or '፣' => Shape.Stop
                | Shape.AttachesLeft,
            '…' => Shape.Stop | Shape.AttachesLeft | wide,
            '?' or '!' or ':' or ';' or '‽' => Shape.Stop | high,
            '¿' or '¡' => Shape.Stop | Shape.AttachesRight,
            '%' or '‰' => high,
            '°' or '™' or '®' => Shape.AttachesLeft,
            '(' or '[' or '{' => Shape.Bracket | Shape.AttachesRight,
            ')' or ']' or '}' => Shape.Bracket | Shape.AttachesLeft,
            '"' or '\'' => Shape.Quote,
            '„' or '‚' => Opening,
            '“' or '‘' => (language.ClosesWithTurnedQuotes ? Closing : Opening) | wide,
            '”' or '’' => Closing | wide,
            '«' or '‹' or '»' or '›' when language.SpacesHighPunctuation => Shape.Stop,
            '«' or '‹' => language.PointsGuillemetsInward ? Closing : Opening,
            '»' or '›' => language.PointsGuillemetsInward ? Opening : Closing,
            '—' or '·' => wide,
            (>= '\u3001' and <= '\u303F') or '・' or (>= '\uFE10' and <= '\uFE6F') or (>= '\uFF01' and <= '\uFF65') =>
                Shape.Stop
                    | Shape.Wide
                    | (
                        char.GetUnicodeCategory(c) == UnicodeCategory.OpenPunctuation
                            ? Shape.AttachesRight
                            : Shape.AttachesLeft
                    ),
            _ => char.GetUnicodeCategory(c) == UnicodeCategory.CurrencySymbol ? Shape.Currency : Shape.Symbol,
        };
    }
}
