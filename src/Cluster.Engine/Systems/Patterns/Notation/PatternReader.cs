using System.Globalization;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>Reads a pattern in the formal notation or the simple one. A mistake is a <see cref="FormatException"/>.</summary>
internal sealed class PatternReader(ElementReader elements, TextSide source, TextSide target)
{
    public const int MostElements = Sentences.MaxTokens;

    private const int MostNonterminals = 8;
    private const float MostWeight = 1000;
    private const string Form = "Write `SOURCE -> NP ; NP <- TARGET`, or `SOURCE = TARGET`.";

    // These are nonterminals even with no index, if both sides have them.
    private static readonly string[] Usual =
    [
        "S",
        "X",
        "NP",
        "VP",
        "PP",
        "ADJP",
        "ADVP",
        "N",
        "V",
        "ADJ",
        "ADV",
        "DET",
        "PRON",
        "NUM",
        "PREP",
    ];

    public Pattern Read(string[] items)
    {
        items =
        [
            .. items.SelectMany(item =>
                item is [not '"', .., ';'] && item.Contains(':') ? [item[..^1], ";"] : (string[])[item]
            ),
        ];
        int equals = Array.IndexOf(items, "="),
            arrow = Array.FindIndex(items, item => item is "->" or "→"),
            back = Array.FindIndex(items, item => item is "<-" or "←");
        int semicolon = Array.LastIndexOf(items, ";");
        bool weighted = semicolon > Math.Max(equals, back);
        string[] rules = weighted ? items[..semicolon] : items;
        Pattern pattern =
            arrow >= 0
            && back > arrow
            && rules[(arrow + 1)..back].Where(item => item != ";").Select(item => item.TrimEnd(';')).ToArray()
                is [var from, var to]
                ? Formal(rules[..arrow], from, to, rules[(back + 1)..])
            : arrow < 0 && back < 0 && equals >= 0 && equals == Array.LastIndexOf(items, "=")
                ? Simple(rules[..equals], rules[(equals + 1)..])
            : throw new FormatException($"This is no pattern. {Form}");
        return weighted ? Weigh(pattern, items[(semicolon + 1)..]) : pattern;
    }

    /// <summary>Links the nonterminals of two rules by index, and among equals by symbol and then in order.</summary>
    public static Pattern Link(Side from, Side to)
    {
        if (from.Elements.Length == 0 || to.Elements.Length == 0)
        {
            throw new FormatException(
                "A side is empty. To drop or add a word, put it in a pattern with its neighbour."
            );
        }

        if (
            Math.Max(from.Elements.Length, to.Elements.Length) > 2 * MostElements
            || from.Elements.Count(element => !element.IsWord) > MostNonterminals
        )
        {
            throw new FormatException(
                $"A side has more than {2 * MostElements} words or {MostNonterminals} nonterminals. Split the pattern."
            );
        }

        List<int> free = [.. Enumerable.Range(0, to.Elements.Length).Where(place => !to.Elements[place].IsWord)];
        int[] links = Array.ConvertAll(from.Elements, element =>
        {
            int link = element.IsWord
                ? -1
                : free.Where(place =>
                        to.Elements[place].Index == element.Index
                        && (element.Index > 0 || to.Elements[place].Text == element.Text)
                    )
                    .OrderBy(place => to.Elements[place].Text != element.Text)
                    .DefaultIfEmpty(-1)
                    .First();
            return element.IsWord || free.Remove(link) ? link : throw Unlinked(element, "target");
        });
        return free.Count == 0 ? new Pattern(from, to, links) : throw Unlinked(to.Elements[free[0]], "source");
    }

    private static FormatException Unlinked(Element element, string side) =>
        new(
            $"{PatternWriter.Write(element)} is linked to nothing in the {side}. Give each nonterminal or * a partner with the same index."
        );

    private static Pattern Weigh(Pattern pattern, string[] items) =>
        items is [_] or [PatternWriter.Learned, _]
        && float.TryParse(items[^1], CultureInfo.InvariantCulture, out float weight)
        && Math.Abs(weight) <= MostWeight
            ? pattern with
            {
                Weight = weight,
                IsLearned = items.Length == 2,
            }
            : throw new FormatException(
                $"'{string.Join(' ', items)}' is no weight. After the last ; write a number from -{MostWeight} to {MostWeight}, or put the ; in double quotes."
            );

    /// <summary>The word with which a language cites a verb phrase, as in "to leave".</summary>
    private static string[] Markers(TextSide side) =>
        side.Language.Code switch
        {
            "en" => ["to"],
            "fr" => ["de", "d'", "d’"],
            "de" => ["zu"],
            "nl" => ["te"],
            _ => [],
        };

    /// <summary>A lone word is its rule's head, whether or not an index says so.</summary>
    private static Side Headed(Element symbol, Element[] right) =>
        right is [{ IsWord: true, Index: 0 } word]
            ? new Side(
                symbol with
                {
                    Index = Math.Max(1, symbol.Index),
                },
                [word with { Index = Math.Max(1, symbol.Index) }]
            )
            : new Side(symbol, right);

    private Pattern Formal(string[] from, string fromSymbol, string toSymbol, string[] to)
    {
        return Link(Rule(fromSymbol, from, to, source), Rule(toSymbol, to, from, target));

        Side Rule(string left, string[] right, string[] other, TextSide side)
        {
            Element symbol = elements.Read(left, isLeftSide: true)!;
            return Headed(
                symbol,
                [
                    .. right.SelectMany(item =>
                        elements.Read(item) switch
                        {
                            null => Usual.Contains(item)
                            && other.Any(partner => ElementReader.Fields(partner).Contains(item))
                                ? [new Element(item, IsWord: false)]
                                : ElementReader.Words(item, side),

                            // I:1 is the pronoun where all that it could be linked to is a word.
                            { Head: null, FeatureText: "", Index: > 0 } word
                                when word.IsWord
                                    || (other.Length == 1 && elements.Read(other[0]) is null or { IsWord: true }) =>
                                word.Index == symbol.Index
                                    ?
                                    [
                                        .. ElementReader
                                            .Words(ElementReader.Fields(item)[0], side)
                                            .Select(token => token with { Index = word.Index }),
                                    ]
                                    : ElementReader.Words(
                                        word.Text.All(char.IsDigit) ? item : ElementReader.Fields(item)[0],
                                        side
                                    ),
                            var nonterminal => [nonterminal],
                        }
                    ),
                ]
            );
        }
    }

    private Pattern Simple(string[] fromItems, string[] toItems)
    {
        (Element[] from, Element[] to) = (Parts(fromItems, source), Parts(toItems, target));
        bool Marked(Element[] parts, TextSide side) =>
            parts is [{ IsWord: true } marker, _, ..]
            && Markers(side).Contains(marker.Text, StringComparer.OrdinalIgnoreCase);
        if (!Marked(from, source) || !(Marked(to, target) || Markers(target).Length == 0))
        {
            var any = new Element(Pattern.Any, IsWord: false);
            return Link(Headed(any, from), Headed(any, to));
        }

        // The verb takes an index that no wildcard can have.
        const int Verb = 99;
        (from, to) = (from[1..], Marked(to, target) ? to[1..] : to);
        if (from[0].IsWord && to.ElementAtOrDefault(0) is { IsWord: true })
        {
            int length =
                target.Language.IsUnspaced && !target.IsTokenized ? ElementReader.Words(toItems[0], target).Length : 1;
            to =
            [
                new Element("V", IsWord: false)
                {
                    Head = string.Concat(to[..length].Select(word => word.Text)),
                    Index = Verb,
                },
                .. to[length..],
            ];
            from[0] = to[0] with { Head = from[0].Text };
        }

        var phrase = new Element("VP", IsWord: false) { Index = Verb };
        return Link(new Side(phrase, from), new Side(phrase, to));
    }

    /// <summary>Reads words and wildcards: <c>*</c>, <c>*2</c>, <c>year:*</c>, <c>V:*</c> and <c>leave:V:*</c>.</summary>
    private static Element[] Parts(string[] items, TextSide side) =>
        [
            .. items.SelectMany(item =>
            {
                string[] fields = ElementReader.Fields(item);
                if (fields[^1] is not (ElementReader.Wildcard or ['*', >= '1' and <= '9']))
                {
                    return ElementReader.Words(item, side);
                }

                bool hasSymbol = fields.Length > 1 && ElementReader.IsSymbol(fields[^2]);
                return fields.Length > (hasSymbol ? 3 : 2)
                    ? throw new FormatException($"'{item}' is no wildcard. Write *, head:*, SYMBOL:* or head:SYMBOL:*.")
                    :
                    [
                        new Element(hasSymbol ? fields[^2] : "NP", IsWord: false)
                        {
                            Head = fields.Length > (hasSymbol ? 2 : 1) ? ElementReader.Name(fields[0]) : null,
                            Index = fields[^1].Length > 1 ? fields[^1][1] - '0' : 0,
                        },
                    ];
            }),
        ];
}
