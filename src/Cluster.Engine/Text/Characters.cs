using System.Globalization;
using System.Text;

namespace Cluster.Engine.Text;

/// <summary>The classes of characters that the text rules speak of. An <c>int</c> is a code point.</summary>
internal static class Characters
{
    /// <summary>The code point at an offset: a lone surrogate as itself, and 0 outside the text.</summary>
    public static int At(ReadOnlySpan<char> text, int at)
    {
        if ((uint)at >= (uint)text.Length)
        {
            return 0;
        }

        char c = text[at];
        return char.IsHighSurrogate(c) && at + 1 < text.Length && char.IsLowSurrogate(text[at + 1])
            ? char.ConvertToUtf32(c, text[at + 1])
            : c;
    }

    public static int Width(int c) => c > char.MaxValue ? 2 : 1;

    public static bool IsSeparator(char c) => c <= ' ' || (c >= 0x7F && (char.IsWhiteSpace(c) || char.IsControl(c)));

    /// <summary>Zero-width spaces and joiners, soft hyphens, direction marks and fillers.</summary>
    public static bool IsInvisible(int c) =>
        c >= 0xAD
        && (
            c is 0x115F or 0x1160 or 0x2800 or 0x3164 or 0xFFA0 or (>= 0xFE00 and <= 0xFE0F)
            || CharUnicodeInfo.GetUnicodeCategory(c) == UnicodeCategory.Format
        );

    /// <summary>A character that belongs to the one before it: an accent, a vowel sign or an invisible one.</summary>
    public static bool IsTrailer(int c) =>
        c >= 0xAD
        && (
            CharUnicodeInfo.GetUnicodeCategory(c)
                is >= UnicodeCategory.NonSpacingMark
                    and <= UnicodeCategory.EnclosingMark
            || IsInvisible(c)
        );

    /// <summary>A letter or number of any script.</summary>
    public static bool IsAlphanumeric(int c) =>
        c < 0x80
            ? char.IsAsciiLetterOrDigit((char)c)
            : CharUnicodeInfo.GetUnicodeCategory(c)
                is <= UnicodeCategory.OtherLetter
                    or (>= UnicodeCategory.DecimalDigitNumber and <= UnicodeCategory.OtherNumber);

    /// <summary>A character of a word in a script that puts spaces between words.</summary>
    public static bool IsWordPart(int c) => c == '_' || (IsAlphanumeric(c) && !IsUnspaced(c));

    /// <summary>A letter of a script that is written without spaces between words.</summary>
    public static bool IsUnspaced(int c) => c >= 0x0E00 && (IsHanOrKana(c) || IsSoutheastAsian(c));

    public static bool IsHanOrKana(int c) =>
        c
            is (>= 0x4E00 and <= 0x9FFF)
                or (>= 0x3005 and <= 0x3007)
                or (>= 0x3041 and <= 0x3096)
                or (>= 0x3400 and <= 0x4DBF)
                or (>= 0xF900 and <= 0xFAFF)
                or (>= 0x20000 and <= 0x3FFFF)
        || IsKatakana(c);

    public static bool IsKatakana(int c) => c is (>= 0x30A1 and <= 0x30FE and not 0x30FB) or (>= 0xFF66 and <= 0xFF9F);

    /// <summary>A letter of Thai, Lao, Burmese or Khmer.</summary>
    public static bool IsSoutheastAsian(int c) =>
        c is (>= 0x0E00 and <= 0x0EFF) or (>= 0x1000 and <= 0x109F) or (>= 0x1780 and <= 0x17FF)
        && char.IsLetter((char)c);

    public static bool IsApostrophe(int c) => c is '\'' or '’';

    /// <summary>The text in normalisation form C, or as it is if it is not well-formed Unicode.</summary>
    public static string Compose(string text)
    {
        // Nothing below the first combining accent changes in form C.
        if (!text.AsSpan().ContainsAnyExceptInRange('\0', '\u02FF'))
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
}
