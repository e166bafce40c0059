using System.Globalization;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Cluster.Engine.Text;

namespace Cluster.Engine.Evaluation;

/// <summary>
/// The tokenisations that published scores use, under sacreBLEU's names. They keep the accidents of the originals,
/// because a score is only of use if it is the same as everyone else's, and they have nothing to do with the tokens of
/// a model. Each puts spaces around certain characters, and the line is then split at white space.
/// </summary>
internal sealed class ScoreTokenizer
{
    // A line grows by the spaces that are put into it.
    private const int RoomForSpaces = 16;
    private const int TypicalCharactersPerToken = 3;

    private readonly MetricOptions _options;

    public ScoreTokenizer(MetricOptions options)
    {
        if (!Names.Contains(options.Tokenize))
        {
            throw new MtcException(
                $"'{options.Tokenize}' is not a tokenisation. Choose from {string.Join(", ", Names)}."
            );
        }

        _options = options;
    }

    public static IReadOnlyList<string> Names { get; } = ["13a", "intl", "zh", "char", "none"];

    /// <summary>A 64-bit hash that stands for a token.</summary>
    public static ulong Hash(ReadOnlySpan<char> token) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(token));

    /// <summary>The <see cref="Hash"/> of each token of a line.</summary>
    public ulong[] Tokenize(string line)
    {
        string text = InsertSpaces(line);
        List<ulong> tokens = new((text.Length / TypicalCharactersPerToken) + 1);
        int start = 0;
        for (int end = 0; end <= text.Length; end++)
        {
            if (end == text.Length || IsPythonSpace(text[end]))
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

    /// <summary>The tokens of a line as text.</summary>
    public string[] Words(string line) =>
        InsertSpaces(line).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    // Python's white space takes in ASCII's separators of files, groups, records and units.
    private static bool IsPythonSpace(char c) => char.IsWhiteSpace(c) || c is >= '\u001C' and <= '\u001F';

    private static string TrimEnd(string line)
    {
        int end = line.Length;
        while (end > 0 && IsPythonSpace(line[end - 1]))
        {
            end--;
        }

        return line[..end];
    }

    private static string TrimStart(string line)
    {
        int start = 0;
        while (start < line.Length && IsPythonSpace(line[start]))
        {
            start++;
        }

        return line[start..];
    }

    /// <summary>
    /// Lower case by Unicode's full mapping, as Python has it. It differs from the simple mapping of .NET in that İ
    /// keeps its dot, and a Σ that ends a word becomes ς.
    /// </summary>
    private static string ToLower(string line)
    {
        char[] lower = line.ToLowerInvariant().ToCharArray();
        for (int i = 1; i < line.Length; i++)
        {
            if (line[i] == 'Σ' && HasCasedNeighbour(line, i, step: -1) && !HasCasedNeighbour(line, i, step: 1))
            {
                lower[i] = 'ς';
            }
        }

        return new string(lower).Replace("İ", "i\u0307", StringComparison.Ordinal);
    }

    /// <summary>
    /// Whether the next character in a direction is a letter with case, passing over any that case ignores.
    /// </summary>
    private static bool HasCasedNeighbour(string line, int at, int step)
    {
        int neighbour = at + step;
        while (IsIgnoredByCase(Characters.At(line, neighbour)))
        {
            neighbour += step;
        }

        bool isInLine = neighbour >= 0 && neighbour < line.Length;
        return isInLine && (char.IsUpper(line[neighbour]) || char.IsLower(line[neighbour]));
    }

    private static bool IsIgnoredByCase(int c) => c is '\'' or '’' or '.' or ':' or '·' || Characters.IsTrailer(c);

    /// <summary>Undoes the SGML of the files that mteval was made for.</summary>
    private static string Unescape(string line)
    {
        line = line.Replace("<skipped>", "", StringComparison.Ordinal);
        if (!line.Contains('&'))
        {
            return line;
        }

        return new StringBuilder(line)
            .Replace("&quot;", "\"")
            .Replace("&amp;", "&")
            .Replace("&lt;", "<")
            .Replace("&gt;", ">")
            .ToString();
    }

    /// <summary>
    /// The rules of mteval-v13a. Most ASCII punctuation is a token. A full stop or a comma is one unless it is between
    /// digits, and a hyphen is one only after a digit.
    /// </summary>
    private static string SpaceAsciiPunctuation(string text)
    {
        text = Isolate(text, IsAlwaysTokenIn13a);
        text = IsolateBeside(text, mark: c => c is '.' or ',', neighbour: c => !Characters.IsAsciiDigit(c));
        if (text.Contains('-'))
        {
            text = IsolateInPairs(text, Characters.IsAsciiDigit, c => c == '-', isolateFirst: false);
        }

        return text;
    }

    /// <summary>
    /// The international rules: any punctuation is a token unless it is between numbers, and any symbol is.
    /// </summary>
    private static string SpaceUnicodePunctuation(string text)
    {
        text = IsolateBeside(text, mark: IsPunctuation, neighbour: c => !IsNumber(c));
        return Isolate(text, IsSymbol);
    }

    private static bool IsAlwaysTokenIn13a(int c)
    {
        bool isPunctuation = c is > ' ' and <= '~' && !char.IsAsciiLetterOrDigit((char)c);
        return isPunctuation && c is not ('\'' or ',' or '-' or '.');
    }

    private static bool IsPunctuation(int c) =>
        CharUnicodeInfo.GetUnicodeCategory(c)
            is >= UnicodeCategory.ConnectorPunctuation
                and <= UnicodeCategory.OtherPunctuation;

    private static bool IsNumber(int c) =>
        CharUnicodeInfo.GetUnicodeCategory(c)
            is >= UnicodeCategory.DecimalDigitNumber
                and <= UnicodeCategory.OtherNumber;

    private static bool IsSymbol(int c) =>
        CharUnicodeInfo.GetUnicodeCategory(c) is >= UnicodeCategory.MathSymbol and <= UnicodeCategory.OtherSymbol;

    /// <summary>
    /// What sacreBLEU takes for Chinese: ideographs, radicals, Bopomofo and full-width punctuation. Its first range is
    /// meant to be the ideographs above U+FFFF, but as it is written it covers Western punctuation and symbols.
    /// </summary>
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

    /// <summary>Puts spaces around every code point that passes a test.</summary>
    private static string Isolate(string text, Func<int, bool> isToken)
    {
        var result = new StringBuilder(text.Length + RoomForSpaces);
        int copiedUpTo = 0;
        int start = 0;
        while (start < text.Length)
        {
            int c = Characters.At(text, start);
            int end = start + Characters.Width(c);
            if (isToken(c))
            {
                result.Append(text.AsSpan(copiedUpTo..start));
                result.Append(' ').Append(text.AsSpan(start..end)).Append(' ');
                copiedUpTo = end;
            }

            start = end;
        }

        return result.Append(text.AsSpan(copiedUpTo)).ToString();
    }

    /// <summary>Puts spaces around a mark that has a certain neighbour before it, and then one with it after.</summary>
    private static string IsolateBeside(string text, Func<int, bool> mark, Func<int, bool> neighbour)
    {
        text = IsolateInPairs(text, neighbour, mark, isolateFirst: false);
        return IsolateInPairs(text, mark, neighbour, isolateFirst: true);
    }

    /// <summary>
    /// Finds pairs of adjacent code points that pass two tests, and puts spaces around one of each pair. As with a
    /// regular expression, pairs are found from the left and never overlap, which shows in runs such as "a.,1".
    /// </summary>
    private static string IsolateInPairs(
        string text,
        Func<int, bool> isFirst,
        Func<int, bool> isSecond,
        bool isolateFirst
    )
    {
        var result = new StringBuilder(text.Length + RoomForSpaces);
        int copiedUpTo = 0;
        int firstStart = 0;
        while (firstStart < text.Length)
        {
            int first = Characters.At(text, firstStart);
            int secondStart = firstStart + Characters.Width(first);
            int second = Characters.At(text, secondStart);
            bool isPair = secondStart < text.Length && isFirst(first) && isSecond(second);
            if (!isPair)
            {
                firstStart = secondStart;
                continue;
            }

            int pairEnd = secondStart + Characters.Width(second);
            int tokenStart = isolateFirst ? firstStart : secondStart;
            int tokenEnd = isolateFirst ? secondStart : pairEnd;
            result.Append(text.AsSpan(copiedUpTo..tokenStart));
            result.Append(' ').Append(text.AsSpan(tokenStart..tokenEnd)).Append(' ');
            copiedUpTo = tokenEnd;
            firstStart = pairEnd;
        }

        return result.Append(text.AsSpan(copiedUpTo)).ToString();
    }

    private string InsertSpaces(string line)
    {
        // Spaces at the ends matter, because they count as the neighbours of a full stop there.
        line = TrimEnd(_options.Lowercase ? ToLower(line) : line);
        return _options.Tokenize switch
        {
            "13a" => SpaceAsciiPunctuation($" {Unescape(line)} "),
            "zh" => SpaceAsciiPunctuation(Isolate(TrimStart(line), IsChinese)),
            "intl" => SpaceUnicodePunctuation(line),
            "char" => Isolate(line, _ => true),
            _ => line,
        };
    }
}
