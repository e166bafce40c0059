using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>
/// Reads a pattern in Takeda's notation for users who are no linguists, such as <c>to leave * = de quitter *</c>. A
/// wildcard becomes a nonterminal. A pattern that cites a verb, as "to" does in English, makes a verb phrase whose verb
/// may be in any form, and any other makes an <see cref="Pattern.AnySymbol"/>. A mistake is a
/// <see cref="FormatException"/>.
/// </summary>
internal sealed class SimpleNotation(TextSide source, TextSide target)
{
    private const string DefaultWildcardSymbol = "NP";

    // Wildcards are numbered up to 9, so none can have the index that links the two verbs.
    private const int VerbIndex = 99;

    /// <summary>Reads the items before and after the equals sign.</summary>
    public Pattern Read(string[] sourceItems, string[] targetItems)
    {
        Element[] from = [.. sourceItems.SelectMany(item => ReadItem(item, source))];
        Element[] to = [.. targetItems.SelectMany(item => ReadItem(item, target))];
        bool targetIsMarked = StartsWithVerbMarker(to, target);
        bool targetNeedsNoMarker = VerbMarkers(target).Length == 0;
        if (StartsWithVerbMarker(from, source) && (targetIsMarked || targetNeedsNoMarker))
        {
            return VerbPhrase(from[1..], targetIsMarked ? to[1..] : to, targetItems);
        }

        Element any = Element.Nonterminal(Pattern.AnySymbol);
        return PatternLinker.Link(Side.WithImpliedHead(any, from), Side.WithImpliedHead(any, to));
    }

    /// <summary>The words with which a language cites a verb phrase, as in "to leave".</summary>
    private static string[] VerbMarkers(TextSide side) =>
        side.Language.Code switch
        {
            "en" => ["to"],
            "fr" => ["de", "d'", "d’"],
            "de" => ["zu"],
            "nl" => ["te"],
            _ => [],
        };

    private static bool StartsWithVerbMarker(Element[] elements, TextSide side) =>
        elements is [{ IsWord: true } first, _, ..]
        && VerbMarkers(side).Contains(first.Text, StringComparer.OrdinalIgnoreCase);

    /// <summary>Reads a word, or a wildcard such as <c>*</c>, <c>*2</c>, <c>year:*</c> or <c>leave:V:*</c>.</summary>
    private static Element[] ReadItem(string item, TextSide side)
    {
        string[] fields = PatternSyntax.SplitFields(item);
        string wildcard = fields[^1];
        bool isNumbered = wildcard is ['*', >= '1' and <= '9'];
        if (wildcard != "*" && !isNumbered)
        {
            return PatternSyntax.ReadWords(item, side);
        }

        bool hasSymbol = fields.Length > 1 && PatternSyntax.IsSymbol(fields[^2]);
        string[] headFields = hasSymbol ? fields[..^2] : fields[..^1];
        if (headFields.Length > 1)
        {
            throw new FormatException($"'{item}' is no wildcard. Write *, head:*, SYMBOL:* or head:SYMBOL:*.");
        }

        var nonterminal = new Element(hasSymbol ? fields[^2] : DefaultWildcardSymbol, IsWord: false)
        {
            Head = headFields is [var head] ? PatternSyntax.Unquote(head) : null,
            Index = isNumbered ? wildcard[1] - '0' : Element.NoIndex,
        };
        return [nonterminal];
    }

    private static Element Verb(string head) => new("V", IsWord: false) { Head = head, Index = VerbIndex };

    /// <summary>
    /// Makes the pattern from the elements after the markers. If both start with words, those are the verbs.
    /// </summary>
    private Pattern VerbPhrase(Element[] from, Element[] to, string[] targetItems)
    {
        if (from[0].IsWord && to is [{ IsWord: true }, ..])
        {
            // In a script without spaces each character is a token, so the verb is all the tokens of the first item.
            bool splitsWords = target.Language.IsUnspaced && !target.IsTokenized;
            int verbLength = splitsWords ? PatternSyntax.ReadWords(targetItems[0], target).Length : 1;
            string targetVerb = string.Concat(to[..verbLength].Select(token => token.Text));
            from = [Verb(from[0].Text), .. from[1..]];
            to = [Verb(targetVerb), .. to[verbLength..]];
        }

        var verbPhrase = new Element("VP", IsWord: false) { Index = VerbIndex };
        return PatternLinker.Link(new Side(verbPhrase, from), new Side(verbPhrase, to));
    }
}
