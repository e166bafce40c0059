using System.Globalization;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>
/// Reads one rule of a pattern in the formal notation, such as <c>NP:1 miss:V:2 NP:3 -&gt; S:2</c>. Its main difficulty
/// is to tell words from symbols: <c>NP</c> alone may be an acronym, and <c>I:1</c> may be the English pronoun. What
/// the other language's rule has decides. A mistake is a <see cref="FormatException"/>.
/// </summary>
/// <param name="features">The features of all the patterns.</param>
/// <param name="side">The language of the rules that this instance reads.</param>
internal sealed class FormalNotation(FeatureBits features, TextSide side)
{
    /// <summary>Reads a rule.</summary>
    /// <param name="leftSide">The item of its left side.</param>
    /// <param name="items">The items of its right side.</param>
    /// <param name="otherItems">The items of the right side of the other language's rule.</param>
    public Side ReadRule(string leftSide, string[] items, string[] otherItems)
    {
        Element symbol = ReadFields(leftSide, isLeftSide: true);
        if (symbol.IsWord)
        {
            throw new FormatException($"'{leftSide}' is no nonterminal. Write a symbol in capitals, such as NP:1.");
        }

        List<Element> elements = [];
        foreach (string item in items)
        {
            elements.AddRange(ReadItem(item, symbol.Index, otherItems));
        }

        return Side.WithImpliedHead(symbol, [.. elements]);
    }

    private static bool HasOneField(string item) => PatternSyntax.SplitFields(item).Length == 1;

    /// <summary>A common symbol is a nonterminal even with no index, if the other rule has it too.</summary>
    private static bool IsBareSymbol(string item, string[] otherItems)
    {
        bool isPhrase = item is "S" or "X" or "NP" or "VP" or "PP" or "ADJP" or "ADVP";
        bool isPartOfSpeech = item is "N" or "V" or "ADJ" or "ADV" or "DET" or "PRON" or "NUM" or "PREP";
        return (isPhrase || isPartOfSpeech) && otherItems.Any(other => PatternSyntax.SplitFields(other).Contains(item));
    }

    private static bool IsIndex(string field, out int index) =>
        int.TryParse(field, NumberStyles.None, CultureInfo.InvariantCulture, out index) && index > 0;

    /// <summary>Reads an item of a right side, which is one nonterminal or some tokens.</summary>
    private Element[] ReadItem(string item, int headIndex, string[] otherItems)
    {
        if (HasOneField(item))
        {
            return IsBareSymbol(item, otherItems) ? [Element.Nonterminal(item)] : PatternSyntax.ReadWords(item, side);
        }

        Element element = ReadFields(item, isLeftSide: false);

        // I:1 looks like a nonterminal, but it is the pronoun if all that it could be linked to is a word.
        bool hasOnlyIndex = element is { Head: null, FeatureText: "", Index: not Element.NoIndex };
        bool isIndexedWord = hasOnlyIndex && (element.IsWord || IsSingleWord(otherItems));
        if (!isIndexedWord)
        {
            return [element];
        }

        string word = PatternSyntax.SplitFields(item)[0];
        if (element.Index == headIndex)
        {
            return Array.ConvertAll(PatternSyntax.ReadWords(word, side), token => token with { Index = headIndex });
        }

        // Any other index on a word means nothing and is dropped, except that 10:30 is a time and has no index.
        bool isNumber = element.Text.All(char.IsDigit);
        return PatternSyntax.ReadWords(isNumber ? item : word, side);
    }

    private bool IsSingleWord(string[] items) =>
        items is [var item] && (HasOneField(item) || ReadFields(item, isLeftSide: false).IsWord);

    /// <summary>Reads <c>[head:]SYMBOL[:index][:features][:*AGGREGATE]</c>, or <c>word:index</c>.</summary>
    private Element ReadFields(string item, bool isLeftSide)
    {
        string[] fields = PatternSyntax.SplitFields(item);
        bool hasHead = fields.Length > 1 && PatternSyntax.IsSymbol(fields[1]);
        int nameField = hasHead ? 1 : 0;
        string name = fields[nameField];
        var element = new Element(PatternSyntax.Unquote(name), IsWord: !PatternSyntax.IsSymbol(name))
        {
            Head = hasHead ? PatternSyntax.Unquote(fields[0]) : null,
        };

        // The other fields may come in any order, but each kind only once.
        foreach (string field in fields[(nameField + 1)..])
        {
            if (element.Index == Element.NoIndex && IsIndex(field, out int index))
            {
                element = element with { Index = index };
            }
            else if (field is ['*', _, ..] && element is { IsWord: false, Aggregate: null } && !isLeftSide)
            {
                element = element with { Aggregate = field };
            }
            else if (field is ['+' or '-', ..] && element is { IsWord: false, FeatureText: "" })
            {
                element = element with { FeatureText = field, Features = features.Read(field) };
            }
            else
            {
                throw new FormatException(
                    $"'{item}' is not of the form head:SYMBOL:1:+FEATURE. If it is a word, put it in double quotes."
                );
            }
        }

        return element;
    }
}
