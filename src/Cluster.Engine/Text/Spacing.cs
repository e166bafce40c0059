using System.Globalization;

namespace Cluster.Engine.Text;

/// <summary>
/// The rules for where a language puts spaces between tokens.
/// <para>
/// The tokeniser and the joiner follow the same rules, so only a gap that breaks them needs recording. It is recorded
/// as a mark on that end of the punctuation token beside it: "and/or" becomes <c>and ￭/￭ or</c>. A model learns marked
/// tokens as it does any others. A straight quote has no side of its own, so its marks are what tell an opening one
/// from a closing one.
/// </para>
/// </summary>
internal static class Spacing
{
    /// <summary>Marks an end of a token that has no space where one is usual.</summary>
    public const char Glue = '￭';

    /// <summary>Marks an end of a token that has a space where none is usual.</summary>
    public const char Gap = '￮';

    // The commas, full stops and question marks of Latin, Arabic, Devanagari, Armenian and Ethiopic text, which no
    // language puts a space before.
    private const string AttachedStops = ".,،؛؟۔।॥։።፣";

    private const Shape OpeningQuote = Shape.Quote | Shape.AttachesRight;
    private const Shape ClosingQuote = Shape.Quote | Shape.AttachesLeft;
    private const Shape FullWidth = Shape.HanOrKana | Shape.Wide;

    public static bool IsMark(char c) => c is Glue or Gap;

    /// <summary>The token without its marks.</summary>
    public static ReadOnlySpan<char> WithoutMarks(ReadOnlySpan<char> token)
    {
        if (token.Length > 1 && IsMark(token[0]))
        {
            token = token[1..];
        }

        if (token.Length > 1 && IsMark(token[^1]))
        {
            token = token[..^1];
        }

        return token;
    }

    /// <summary>Whether the language usually has a space between tokens of these shapes.</summary>
    public static bool IsSpaceUsual(Shape left, Shape right, Language language)
    {
        if (left.HasAny(Shape.AttachesRight) || right.HasAny(Shape.AttachesLeft))
        {
            return false;
        }

        bool isPrice = left.HasAny(Shape.Currency) && right.HasAny(Shape.StartsWithDigit);
        bool areSoutheastAsian = left.HasAny(Shape.SoutheastAsian) && right.HasAny(Shape.SoutheastAsian);
        if (isPrice || areSoutheastAsian)
        {
            return false;
        }

        // Chinese and Japanese set even a Latin word close to their characters, where other languages leave a space.
        bool areSetClose = language.IsChineseOrJapanese
            ? left.HasAny(FullWidth) || right.HasAny(FullWidth)
            : left.HasAny(FullWidth) && right.HasAny(FullWidth);
        return !areSetClose;
    }

    /// <summary>The shape of a token, which is given without its marks.</summary>
    public static Shape ShapeOf(ReadOnlySpan<char> body, Language language)
    {
        int first = Characters.At(body, 0);
        if (Characters.IsUnspaced(first))
        {
            return Shape.Word | (Characters.IsHanOrKana(first) ? Shape.HanOrKana : Shape.SoutheastAsian);
        }

        if (Characters.IsAlphanumeric(first))
        {
            return WordShape(body);
        }

        bool isEnclitic = body is ['\'' or '’' or '-', char letter, ..] && char.IsLetter(letter);
        if (isEnclitic)
        {
            return Shape.Word | Shape.AttachesLeft;
        }

        bool repeatsOneCharacter = !body.IsEmpty && !body.ContainsAnyExcept(body[0]);
        if (repeatsOneCharacter)
        {
            return PunctuationShape(body[0], language);
        }

        // Such as -5, #tag and .NET.
        bool isPrefixedWord = body.Length > 1 && Characters.IsAlphanumeric(body[1]);
        return isPrefixedWord ? Shape.Word : Shape.Symbol;
    }

    private static Shape WordShape(ReadOnlySpan<char> word)
    {
        Shape shape = Shape.Word;
        if (char.IsAsciiDigit(word[0]))
        {
            shape |= Shape.StartsWithDigit;
        }

        if (Characters.IsApostrophe(word[^1]))
        {
            shape |= Shape.AttachesRight;
        }

        if (word is ['n' or 'N', '\'' or '’', 't' or 'T'])
        {
            shape |= Shape.AttachesLeft;
        }

        return shape;
    }

    private static Shape PunctuationShape(char c, Language language)
    {
        // Chinese and Japanese use some of the Western marks, and set them at full width.
        Shape wideInChinese = language.IsChineseOrJapanese ? Shape.Wide : Shape.Symbol;
        Shape attachedUnlessFrench = language.SpacesHighPunctuation ? Shape.Symbol : Shape.AttachesLeft;
        return c switch
        {
            _ when AttachedStops.Contains(c) => Shape.Stop | Shape.AttachesLeft,
            '…' => Shape.Stop | Shape.AttachesLeft | wideInChinese,
            '?' or '!' or ':' or ';' or '‽' => Shape.Stop | attachedUnlessFrench,
            '¿' or '¡' => Shape.Stop | Shape.AttachesRight,
            '%' or '‰' => attachedUnlessFrench,
            '°' or '™' or '®' => Shape.AttachesLeft,
            '(' or '[' or '{' => Shape.Bracket | Shape.AttachesRight,
            ')' or ']' or '}' => Shape.Bracket | Shape.AttachesLeft,
            '"' or '\'' => Shape.Quote,
            '„' or '‚' => OpeningQuote,
            '“' or '‘' => (language.ClosesWithTurnedQuotes ? ClosingQuote : OpeningQuote) | wideInChinese,
            '”' or '’' => ClosingQuote | wideInChinese,
            '«' or '‹' or '»' or '›' when language.SpacesHighPunctuation => Shape.Stop,
            '«' or '‹' => language.PointsGuillemetsInward ? ClosingQuote : OpeningQuote,
            '»' or '›' => language.PointsGuillemetsInward ? OpeningQuote : ClosingQuote,
            '—' or '·' => wideInChinese,
            _ when IsFullWidthPunctuation(c) => FullWidthShape(c),
            _ when char.GetUnicodeCategory(c) == UnicodeCategory.CurrencySymbol => Shape.Currency,
            _ => Shape.Symbol,
        };
    }

    /// <summary>Chinese and Japanese punctuation, its vertical and small forms, and full-width ASCII.</summary>
    private static bool IsFullWidthPunctuation(char c) =>
        c is (>= '\u3001' and <= '\u303F') or '・' or (>= '\uFE10' and <= '\uFE6F') or (>= '\uFF01' and <= '\uFF65');

    private static Shape FullWidthShape(char c)
    {
        bool opens = char.GetUnicodeCategory(c) == UnicodeCategory.OpenPunctuation;
        return Shape.Stop | Shape.Wide | (opens ? Shape.AttachesRight : Shape.AttachesLeft);
    }
}
