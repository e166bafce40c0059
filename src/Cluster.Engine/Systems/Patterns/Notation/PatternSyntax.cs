using System.Text.RegularExpressions;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>
/// The lexical syntax that both notations share. Spaces divide a line into items, and colons divide an item, such as
/// <c>miss:V:2</c>, into fields. Text in double quotes is a plain word, in which a backslash escapes the next
/// character.
/// </summary>
internal static partial class PatternSyntax
{
    public static string[] SplitItems(string line) => [.. Item().Matches(line).Select(match => match.Value)];

    /// <summary>
    /// Splits an item at the colons outside quotes. One that starts or ends with a colon stays whole.
    /// </summary>
    public static string[] SplitFields(string item)
    {
        if (item.StartsWith(':') || item.EndsWith(':'))
        {
            return [item];
        }

        return [.. Field().Matches(item).Select(match => match.Value)];
    }

    public static bool IsSourceArrow(string item) => item is "->" or "→";

    public static bool IsTargetArrow(string item) => item is "<-" or "←";

    /// <summary>Whether a field is written as a nonterminal's symbol is, in capitals.</summary>
    public static bool IsSymbol(string field) => Symbol().IsMatch(field);

    /// <summary>
    /// The tokens of some text as elements. A quoted word, or a clitic such as 's, is one token as it stands. Any other
    /// text is split as the model splits its input.
    /// </summary>
    public static Element[] ReadWords(string text, TextSide side)
    {
        if (IsQuoted(text))
        {
            return [Element.Word(Unquote(text))];
        }

        string withPlainApostrophe = text.Replace('’', '\'');
        if (side.Language.Enclitics.Contains(withPlainApostrophe))
        {
            return [Element.Word(withPlainApostrophe)];
        }

        return Array.ConvertAll(side.Tokenize(text), Element.Word);
    }

    /// <summary>Removes a field's quotes and escapes, if it is quoted.</summary>
    public static string Unquote(string field) => IsQuoted(field) ? Escape().Replace(field[1..^1], "$1") : field;

    public static string Quote(string word)
    {
        string escaped = word.Replace("\\", "\\\\", StringComparison.Ordinal)
            .Replace("\"", "\\\"", StringComparison.Ordinal);
        return $"\"{escaped}\"";
    }

    private static bool IsQuoted(string text) => text is ['"', _, .., '"'];

    /// <summary>A run of quoted words and other characters, with no space.</summary>
    [GeneratedRegex(@"(?:""(?:[^""\\\s]|\\\S)+""|\S)+")]
    private static partial Regex Item();

    /// <summary>A run of quoted words and other characters, with no colon outside the quotes.</summary>
    [GeneratedRegex(@"(?:""(?:[^""\\]|\\.)+""|[^:])+")]
    private static partial Regex Field();

    [GeneratedRegex("^[A-Z][A-Z0-9_]*$")]
    private static partial Regex Symbol();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();
}
