using static Cluster.Engine.Text.Characters;

namespace Cluster.Engine.Text;

/// <summary>
/// Measures the fields that programs fill into messages, for <see cref="Placeholder"/>. Each method is given the text
/// from a field's first character on, and returns 0 if that is only prose.
/// </summary>
internal static class FormatField
{
    private const int MaxLength = 100;
    private const int MinVariableNameLength = 2;
    private const string PrintfConversions = "sdifuxXoeEgGcpqrvS@";

    /// <summary>
    /// A field in braces, such as <c>{0}</c>, <c>{0:N2}</c> or <c>{{ user.id }}</c>. Single braces that hold a space
    /// are prose.
    /// </summary>
    public static int BracedLength(ReadOnlySpan<char> text)
    {
        bool allowsSpaces = text is [_, '{', ..];
        int depth = 0;
        for (int i = 0; i < Math.Min(text.Length, MaxLength); i++)
        {
            char c = text[i];
            if (IsSeparator(c) && !(allowsSpaces && c == ' '))
            {
                return 0;
            }

            if (c == '{')
            {
                depth++;
            }
            else if (c == '}')
            {
                depth--;
            }

            if (depth == 0)
            {
                return i + 1;
            }
        }

        return 0;
    }

    /// <summary>A field in braces after one sign, such as <c>${name}</c>.</summary>
    public static int PrefixedLength(ReadOnlySpan<char> text)
    {
        int braced = BracedLength(text[1..]);
        return braced > 0 ? 1 + braced : 0;
    }

    /// <summary>
    /// A field after a per cent sign, such as <c>%s</c>, <c>%2$s</c>, <c>%-8.2f</c>, <c>%(name)s</c>, <c>%1</c>,
    /// <c>%NAME%</c> or <c>%%</c>. After a digit a field must end its word, because the German "100%ig" has none.
    /// </summary>
    public static int PrintfLength(ReadOnlySpan<char> text, bool afterDigit)
    {
        if (text is [_, '%', ..])
        {
            return 2;
        }

        text = text[..Math.Min(text.Length, MaxLength)];
        int variable = VariableLength(text);
        if (variable > 0)
        {
            return variable;
        }

        int at = 1;
        if (At(text, at) == '(' && !TrySkipName(text, ref at))
        {
            return 0;
        }

        while (IsPrintfModifier(At(text, at)))
        {
            at++;
        }

        if (at < text.Length && PrintfConversions.Contains(text[at]))
        {
            bool isInsideWord = afterDigit && IsWordPart(At(text, at + 1));
            return isInsideWord ? 0 : at + 1;
        }

        bool isNumberedArgument = !afterDigit && At(text, 1) is >= '1' and <= '9' && !IsWordPart(At(text, 2));
        return isNumberedArgument ? 2 : 0;
    }

    /// <summary>A variable as Windows writes it, such as <c>%PATH%</c>.</summary>
    private static int VariableLength(ReadOnlySpan<char> text)
    {
        int end = 1;
        while (At(text, end) is (>= 'A' and <= 'Z') or '_')
        {
            end++;
        }

        int nameLength = end - 1;
        return nameLength >= MinVariableNameLength && At(text, end) == '%' ? end + 1 : 0;
    }

    /// <summary>Moves past Python's <c>(name)</c>, and fails if it is not closed.</summary>
    private static bool TrySkipName(ReadOnlySpan<char> text, ref int at)
    {
        int closing = at + 1;
        while (IsWordPart(At(text, closing)))
        {
            closing++;
        }

        at = closing + 1;
        return At(text, closing) == ')';
    }

    /// <summary>Part of an argument's position, a flag, a width, a precision or a size.</summary>
    private static bool IsPrintfModifier(int c) =>
        IsAsciiDigit(c) || c is '$' or '.' or '-' or '+' or '#' or '*' or 'l' or 'h' or 'z';
}
