using System.Globalization;
using System.Text.RegularExpressions;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>Reads the elements of patterns, and gives each feature name its bit. A mistake is a <see cref="FormatException"/>.</summary>
internal sealed partial class ElementReader
{
    public const string Wildcard = "*";

    private const string QuoteIt = "If it is a word, put it in double quotes.";

    private readonly Dictionary<string, ulong> _bits = [];

    /// <summary>Splits a line at the spaces outside quotes.</summary>
    public static string[] Split(string line) => [.. Item().Matches(line).Select(match => match.Value)];

    public static bool IsSymbol(string text) => Symbol().IsMatch(text);

    /// <summary>The fields of an item, between the colons outside quotes.</summary>
    public static string[] Fields(string item) =>
        item.EndsWith(':') || item.StartsWith(':') ? [item] : [.. Field().Matches(item).Select(match => match.Value)];

    /// <summary>A quoted word, or a clitic such as 's, is one token as it stands. Any other is split as the model splits text.</summary>
    public static Element[] Words(string text, TextSide side) =>
        (Unquote(text) ?? Array.Find(side.Language.Enclitics, text.Replace('’', '\'').Equals)) is { } literal
            ? [new Element(literal, IsWord: true)]
            : Array.ConvertAll(side.Tokenize(text), token => new Element(token, IsWord: true));

    public static string Name(string field) => Unquote(field) ?? field;

    /// <summary>Reads <c>[head:]SYMBOL[:index][:features]</c>, or <c>word:index</c>. Returns null for a plain word.</summary>
    public Element? Read(string item, bool isLeftSide = false)
    {
        string[] fields = Fields(item);
        if (fields.Length == 1 && !isLeftSide)
        {
            return null;
        }

        int symbol = fields.Length > 1 && IsSymbol(fields[1]) ? 1 : 0;
        var element = new Element(Name(fields[symbol]), IsWord: !IsSymbol(fields[symbol]))
        {
            Head = symbol == 1 ? Name(fields[0]) : null,
        };
        foreach (string field in fields[(symbol + 1)..])
        {
            element = field switch
            {
                _ when element.Index == 0
                        && int.TryParse(field, NumberStyles.None, CultureInfo.InvariantCulture, out int index)
                        && index > 0 => element with
                {
                    Index = index,
                },
                ['*', _, ..] when !element.IsWord && element.Aggregate is null && !isLeftSide => element with
                {
                    Aggregate = field,
                },
                ['+' or '-', ..] when !element.IsWord && element.FeatureText.Length == 0 => element with
                {
                    FeatureText = field,
                    Features = Features(field),
                },
                _ => throw new FormatException($"'{item}' is not of the form head:SYMBOL:1:+FEATURE. {QuoteIt}"),
            };
        }

        return isLeftSide && element.IsWord
            ? throw new FormatException($"'{item}' is no nonterminal. Write a symbol in capitals, such as NP:1.")
            : element;
    }

    public FeatureSpec Features(string text)
    {
        if (!FeatureList().IsMatch(text))
        {
            throw new FormatException($"'{text}' is no list of features. Write them as in +FIN-3SG.");
        }

        var spec = default(FeatureSpec);
        foreach (string feature in FeatureList().Match(text).Groups[1].Captures.Select(capture => capture.Value))
        {
            spec =
                feature[0] == '+'
                    ? spec with
                    {
                        Plus = spec.Plus | Bit(feature[1..]),
                    }
                    : spec with
                    {
                        Minus = spec.Minus | Bit(feature[1..]),
                    };
        }

        return (spec.Plus & spec.Minus) == 0
            ? spec
            : throw new FormatException($"'{text}' both sets and clears a feature. Keep one of the two.");
    }

    public ulong Bit(string feature) =>
        _bits.TryGetValue(feature, out ulong bit) ? bit
        : _bits.Count < 64 ? _bits[feature] = 1UL << _bits.Count
        : throw new FormatException($"{feature} is one feature more than the 64 that patterns may have. Use fewer.");

    private static string? Unquote(string text) =>
        text is ['"', _, .., '"'] ? Escape().Replace(text[1..^1], "$1") : null;

    [GeneratedRegex(@"(?:""(?:[^""\\\s]|\\\S)+""|\S)+")]
    private static partial Regex Item();

    [GeneratedRegex(@"(?:""(?:[^""\\]|\\.)+""|[^:])+")]
    private static partial Regex Field();

    [GeneratedRegex("^[A-Z][A-Z0-9_]*$")]
    private static partial Regex Symbol();

    [GeneratedRegex(@"^([+-][A-Za-z0-9_]+)+$")]
    private static partial Regex FeatureList();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();
}
