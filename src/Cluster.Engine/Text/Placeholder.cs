using static Cluster.Engine.Text.Characters;

namespace Cluster.Engine.Text;

/// <summary>
/// Finds the pieces of a line that must come through translation untouched: format fields, URLs, e-mail addresses and
/// emoji. A model sees the same <see cref="Token"/> for all of them, and copies it. <see cref="FormatField"/> and
/// <see cref="WebAddress"/> look only a bounded way ahead before they give up, so a line is scanned in linear time.
/// </summary>
internal static class Placeholder
{
    /// <summary>What the model sees in place of any of them.</summary>
    public const string Token = "⦅placeholder⦆";

    private const char EmojiPresentationSelector = '\uFE0F';
    private const char EnclosingKeycap = '\u20E3';

    /// <summary>The length of the placeholder that starts at an offset, or 0 if none does.</summary>
    public static int LengthAt(ReadOnlySpan<char> line, int at)
    {
        ReadOnlySpan<char> text = line[at..];
        return text switch
        {
            ['{', ..] => FormatField.BracedLength(text),
            ['$' or '%' or '#', '{', ..] => FormatField.PrefixedLength(text),
            ['%', ..] => FormatField.PrintfLength(text, afterDigit: at > 0 && char.IsAsciiDigit(line[at - 1])),

            // Input that spells our own marks is protected too, so that it is never taken for them.
            [Spacing.Glue or Spacing.Gap, ..] => 1,
            ['⦅', ..] when text.StartsWith(Token) => Token.Length,

            // A letter or digit may start an address, unless it is the base of a keycap emoji. A plain word gives 0.
            _ when IsWordPart(At(text, 0)) && !MakesEmoji(At(text, 1)) => WebAddress.Length(text),
            _ => EmojiLength(text),
        };
    }

    /// <summary>The length of a run of pictographs with their joiners, skin tones, flags and keycaps.</summary>
    private static int EmojiLength(ReadOnlySpan<char> text)
    {
        int end = 0;
        while (end < text.Length)
        {
            int c = At(text, end);

            // Joiners and selectors belong to the character before them.
            bool continuesEmoji = end > 0 && IsTrailer(c);

            // A character that needs a selector to be an emoji is one UTF-16 unit long, so the selector comes next.
            bool isMadeEmoji = MakesEmoji(At(text, end + 1)) && !IsSeparator(text[end]);
            if (!IsPictograph(c) && !continuesEmoji && !isMadeEmoji)
            {
                break;
            }

            end += Width(c);
        }

        return end;
    }

    /// <summary>Whether a character turns the plain one before it, such as a digit, into an emoji.</summary>
    private static bool MakesEmoji(int c) => c is EmojiPresentationSelector or EnclosingKeycap;

    private static bool IsPictograph(int c) =>
        c switch
        {
            >= 0x1F000 and <= 0x1FAFF => true, // Most emoji, with the letters of flags and the skin tones.
            >= 0x2600 and <= 0x27BF => true, // Miscellaneous symbols and dingbats.
            >= 0x231A and <= 0x23FF => true, // Technical symbols, from the watch on.
            >= 0x2B00 and <= 0x2B55 => true, // Arrows, squares and stars.
            _ => false,
        };
}
