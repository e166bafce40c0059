using System.Globalization;
using System.Text;

namespace Cluster.Engine.Text;

/// <summary>
/// The classes of characters that the text rules speak of. An <c>int</c> is a code point. Most tests start with a
/// comparison that answers for ASCII without a look into Unicode's tables.
/// </summary>
internal static class Characters
{
    /// <summary>The start of Thai. No script without spaces comes before it.</summary>
    public const char FirstUnspaced = '\u0E00';

    /// <summary>The first invisible character in Unicode, which also comes before every combining mark.</summary>
    public const char SoftHyphen = '\u00AD';

    public const char ZeroWidthSpace = '\u200B';
    public const char ZeroWidthNonJoiner = '\u200C';
    public const char ZeroWidthJoiner = '\u200D';
    public const char ByteOrderMark = '\uFEFF';

    private const char Delete = '\u007F';
    private const char LastBeforeCombiningAccents = '\u02FF';
    private const char BlankBraillePattern = '\u2800';
    private const char KatakanaMiddleDot = '\u30FB';

    /// <summary>The code point at an offset. A lone surrogate gives itself, and an offset outside gives 0.</summary>
    public static int At(ReadOnlySpan<char> text, int at)
    {
        if ((uint)at >= (uint)text.Length)
        {
            return 0;
        }

        char c = text[at];
        bool startsPair = char.IsHighSurrogate(c) && at + 1 < text.Length && char.IsLowSurrogate(text[at + 1]);
        return startsPair ? char.ConvertToUtf32(c, text[at + 1]) : c;
    }

    /// <summary>How many UTF-16 characters a code point takes.</summary>
    public static int Width(int c) => c > char.MaxValue ? 2 : 1;

    public static bool IsAscii(int c) => c <= Delete;

    public static bool IsAsciiDigit(int c) => c is >= '0' and <= '9';

    /// <summary>White space or a control character, which is never part of a token.</summary>
    public static bool IsSeparator(char c) => c <= ' ' || (c >= Delete && (char.IsWhiteSpace(c) || char.IsControl(c)));

    /// <summary>
    /// A character that shows nothing, such as a zero-width space, a soft hyphen or a direction mark.
    /// </summary>
    public static bool IsInvisible(int c) =>
        c >= SoftHyphen
        && (
            c == BlankBraillePattern
            || IsHangulFiller(c)
            || IsVariationSelector(c)
            || CharUnicodeInfo.GetUnicodeCategory(c) == UnicodeCategory.Format
        );

    /// <summary>A character that belongs to the one before it: an accent, a vowel sign or an invisible one.</summary>
    public static bool IsTrailer(int c) => c >= SoftHyphen && (IsCombiningMark(c) || IsInvisible(c));

    /// <summary>A letter or number of any script.</summary>
    public static bool IsAlphanumeric(int c)
    {
        if (IsAscii(c))
        {
            return char.IsAsciiLetterOrDigit((char)c);
        }

        UnicodeCategory category = CharUnicodeInfo.GetUnicodeCategory(c);
        bool isLetter = category <= UnicodeCategory.OtherLetter;
        return isLetter || category is >= UnicodeCategory.DecimalDigitNumber and <= UnicodeCategory.OtherNumber;
    }

    /// <summary>A character of a word in a script that puts spaces between words.</summary>
    public static bool IsWordPart(int c) => c == '_' || (IsAlphanumeric(c) && !IsUnspaced(c));

    /// <summary>A letter of a script that is written without spaces between words.</summary>
    public static bool IsUnspaced(int c) => c >= FirstUnspaced && (IsHanOrKana(c) || IsSoutheastAsian(c));

    /// <summary>A Chinese character or a Japanese syllable.</summary>
    public static bool IsHanOrKana(int c) =>
        c switch
        {
            >= 0x4E00 and <= 0x9FFF => true, // The unified ideographs.
            >= 0x3005 and <= 0x3007 => true, // 々, 〆 and 〇.
            >= 0x3041 and <= 0x3096 => true, // Hiragana.
            >= 0x3400 and <= 0x4DBF => true, // The ideographs of extension A.
            >= 0xF900 and <= 0xFAFF => true, // The compatibility ideographs.
            >= 0x20000 and <= 0x3FFFF => true, // The two planes of rare ideographs.
            _ => IsKatakana(c),
        };

    /// <summary>Katakana of full or half width.</summary>
    public static bool IsKatakana(int c) =>
        c is (>= 0x30A1 and <= 0x30FE and not KatakanaMiddleDot) or (>= 0xFF66 and <= 0xFF9F);

    /// <summary>A letter of Thai, Lao, Burmese or Khmer.</summary>
    public static bool IsSoutheastAsian(int c)
    {
        bool isThaiOrLao = c is >= 0x0E00 and <= 0x0EFF;
        bool isBurmese = c is >= 0x1000 and <= 0x109F;
        bool isKhmer = c is >= 0x1780 and <= 0x17FF;
        return (isThaiOrLao || isBurmese || isKhmer) && char.IsLetter((char)c);
    }

    public static bool IsApostrophe(int c) => c is '\'' or '’';

    /// <summary>
    /// The text with its accents composed (normalisation form C), or as it is if it is not well-formed Unicode.
    /// </summary>
    public static string Compose(string text)
    {
        // Nothing below the first combining accent changes in form C.
        if (!text.AsSpan().ContainsAnyExceptInRange('\0', LastBeforeCombiningAccents))
        {
            return text;
        }

        try
        {
            return text.Normalize(NormalizationForm.FormC);
        }
        catch (ArgumentException)
        {
            return text;
        }
    }

    private static bool IsHangulFiller(int c) => c is 0x115F or 0x1160 or 0x3164 or 0xFFA0;

    private static bool IsVariationSelector(int c) => c is >= 0xFE00 and <= 0xFE0F;

    private static bool IsCombiningMark(int c) =>
        CharUnicodeInfo.GetUnicodeCategory(c) is >= UnicodeCategory.NonSpacingMark and <= UnicodeCategory.EnclosingMark;
}
