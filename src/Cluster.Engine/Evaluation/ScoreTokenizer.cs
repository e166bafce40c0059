using System.Globalization;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Cluster.Engine.Text;

namespace Cluster.Engine.Evaluation;

/// <summary>
/// The tokenisations that published scores use, with their accidents, because a score is only of use if it is the same
/// as everyone else's. They have nothing to do with the tokens of a model.
/// </summary>
internal sealed class ScoreTokenizer
{
    private readonly MetricOptions _options;

    public ScoreTokenizer(MetricOptions options) =>
        _options = Names.Contains(options.Tokenize)
            ? options
            : throw new MtcException(
                $"'{options.Tokenize}' is not a tokenisation. Choose from {string.Join(", ", Names)}."
            );

    public static IReadOnlyList<string> Names { get; } = ["13a", "intl", "zh", "char", "none"];

    /// <summary>A 64-bit hash that stands for a token.</summary>
    public static ulong Hash(ReadOnlySpan<char> token) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(token));

    /// <summary>The <see cref="Hash"/> of each token of a line.</summary>
    public ulong[] Tokenize(string line)
    {
        string text = Separate(_options.Lowercase ? Lower(line) : line);
        List<ulong> tokens = new((text.Length / 3) + 1);
        for (int start = 0, end = 0; end <= text.Length; end++)
        {
            if (end == text.Length || IsSpace(text[end]))
            {
                if (start < end)
                {
                    tokens.Add(Hash(text.AsSpan(start..end)));
                }

                start = end + 1;
            }
        }

        return [.. tokens];
    }

    /// <summary>The same tokens as text.</summary>
    public string[] Words(string line) =>
        Separate(_options.Lowercase ? Lower(line) : line).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    // White space as Python has it, which takes in the four ASCII separators.
    private static bool IsSpace(char c) => char.IsWhiteSpace(c) || c is >= '\u001C' and <= '\u001F';

    // The full Unicode mapping, where .NET has the simple one: İ keeps its dot, and Σ that ends a word becomes ς.
    private static string Lower(string line)
    {
        char[] lower = line.ToLowerInvariant().ToCharArray();
        for (int i = 1; i < line.Length; i++)
        {
            lower[i] = line[i] == 'Σ' && IsCased(line, i, -1) && !IsCased(line, i, 1) ? 'ς' : lower[i];
        }

        return new string(lower).Replace("İ", "i\u0307", StringComparison.Ordinal);
    }

    private static bool IsCased(string line, int at, int step)
    {
        do
        {
            at += step;
        } while (
            Characters.At(line, at) is var c && (c is '\'' or '’' or '.' or ':' or '·' || Characters.IsTrailer(c))
        );

        return (uint)at < line.Length && (char.IsUpper(line[at]) || char.IsLower(line[at]));
    }

    private static string Unescape(string line)
    {
        line = line.Replace("<skipped>", "", StringComparison.Ordinal);
        return line.Contains('&')
            ? new StringBuilder(line)
                .Replace("&quot;", "\"")
                .Replace("&amp;", "&")
                .Replace("&lt;", "<")
                .Replace("&gt;", ">")
                .ToString()
            : line;
    }

    private static string SeparateAscii(string text)
    {
        text = Isolate(text, c =>
            c is > ' ' and <= '~' and not ('\'' or ',' or '-' or '.') && !char.IsAsciiLetterOrDigit((char)c)
        );
        text = IsolateBeside(text, c => c is '.' or ',', c => c is < '0' or > '9');
        return text.Contains('-')
            ? IsolateInPairs(text, c => c is >= '0' and <= '9', c => c == '-', isolateFirst: false)
            : text;
    }

    // sacreBLEU means to take in the Han extensions above U+FFFF, but the range as it is written is U+2001 to U+2A6D.
    private static bool IsChinese(int c) =>
        c
            is (>= 0x2001 and <= 0x2A6D)
                or (>= 0x2E80 and <= 0x2FDF)
                or (>= 0x2FF0 and <= 0x303F)
                or (>= 0x3100 and <= 0x312F)
                or (>= 0x31A0 and <= 0x31EF)
                or (>= 0x3200 and <= 0x4DB5)
                or (>= 0x4E00 and <= 0x9FBB)
                or (>= 0xF900 and <= 0xFA2D)
                or (>= 0xFA30 and <= 0xFA6A)
                or (>= 0xFA70 and <= 0xFAD9)
                or (>= 0xFE10 and <= 0xFE1F)
                or (>= 0xFE30 and <= 0xFE4F)
                or (>= 0xFF00 and <= 0xFFEF);

    private static bool IsIn(int c, UnicodeCategory first, UnicodeCategory last) =>
        CharUnicodeInfo.GetUnicodeCategory(c) is var category && category >= first && category <= last;

    private static string Isolate(string text, Func<int, bool> test)
    {
        var result = new StringBuilder(text.Length + 16);
        for (int at = 0, width; at < text.Length; at += width)
        {
            int c = Characters.At(text, at);
            width = Characters.Width(c);
            _ = test(c) ? result.Append(' ').Append(text, at, width).Append(' ') : result.Append(text, at, width);
        }

        return result.ToString();
    }

    // Isolates punctuation that has such a neighbour before it, and then punctuation that has one after it.
    private static string IsolateBeside(string text, Func<int, bool> punctuation, Func<int, bool> neighbour) =>
        IsolateInPairs(
            IsolateInPairs(text, neighbour, punctuation, isolateFirst: false),
            punctuation,
            neighbour,
            isolateFirst: true
        );

    // Pairs are found from the left and never overlap, which shows in runs such as "a.,1".
    private static string IsolateInPairs(string text, Func<int, bool> first, Func<int, bool> second, bool isolateFirst)
    {
        var result = new StringBuilder(text.Length + 16);
        int written = 0;
        for (int at = 0; at < text.Length; )
        {
            int a = Characters.At(text, at),
                middle = at + Characters.Width(a),
                b = Characters.At(text, middle);
            if (middle < text.Length && first(a) && second(b))
            {
                int end = middle + Characters.Width(b);
                (int from, int to) = isolateFirst ? (at, middle) : (middle, end);
                result.Append(text, written, from - written).Append(' ').Append(text, from, to - from).Append(' ');
                (written, middle) = (to, end);
            }

            at = middle;
        }

        return result.Append(text, written, text.Length - written).ToString();
    }

    private string Separate(string line)
    {
        int start = 0,
            end = line.Length;
        while (end > 0 && IsSpace(line[end - 1]))
        {
            end--;
        }

        while (_options.Tokenize == "zh" && start < end && IsSpace(line[start]))
        {
            start++;
        }

        line = line[start..end];
        return _options.Tokenize switch
        {
            "13a" => SeparateAscii($" {Unescape(line)} "),
            "zh" => SeparateAscii(Isolate(line, IsChinese)),
            "intl" => Isolate(
                IsolateBeside(
                    line,
                    c => IsIn(c, UnicodeCategory.ConnectorPunctuation, UnicodeCategory.OtherPunctuation),
                    c => !IsIn(c, UnicodeCategory.DecimalDigitNumber, UnicodeCategory.OtherNumber)
                ),
                c => IsIn(c, UnicodeCategory.MathSymbol, UnicodeCategory.OtherSymbol)
            ),
            "char" => Isolate(line, _ => true),
            _ => line,
        };
    }
}
