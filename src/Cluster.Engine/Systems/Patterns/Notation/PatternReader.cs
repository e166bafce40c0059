using System.Globalization;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>
/// Reads the pattern on one line. It takes off the weight, and hands the rest to <see cref="FormalNotation"/> if it has
/// arrows (<c>SOURCE -&gt; NP ; NP &lt;- TARGET</c>) or to <see cref="SimpleNotation"/> if it has an equals sign
/// (<c>SOURCE = TARGET</c>). A mistake is a <see cref="FormatException"/>.
/// </summary>
internal sealed class PatternReader(FeatureBits features, TextSide source, TextSide target)
{
    private const float MostWeight = 1000;

    private readonly FormalNotation _formalSource = new(features, source);
    private readonly FormalNotation _formalTarget = new(features, target);
    private readonly SimpleNotation _simple = new(source, target);

    /// <summary>Reads a line that <see cref="PatternSyntax.SplitItems"/> has split.</summary>
    public Pattern Read(string[] items)
    {
        items = [.. items.SelectMany(DetachSemicolon)];
        int equals = Array.IndexOf(items, "=");
        int sourceArrow = Array.FindIndex(items, PatternSyntax.IsSourceArrow);
        int targetArrow = Array.FindIndex(items, PatternSyntax.IsTargetArrow);

        // A semicolon after the start of the target introduces the weight. An earlier one divides the two rules.
        int lastSemicolon = Array.LastIndexOf(items, ";");
        bool hasWeight = lastSemicolon > Math.Max(equals, targetArrow);
        string[] rules = hasWeight ? items[..lastSemicolon] : items;

        bool hasOneEqualsSign = equals >= 0 && equals == Array.LastIndexOf(items, "=");
        Pattern pattern;
        if (sourceArrow >= 0 && targetArrow > sourceArrow)
        {
            pattern = ReadFormal(rules, sourceArrow, targetArrow);
        }
        else if (sourceArrow < 0 && targetArrow < 0 && hasOneEqualsSign)
        {
            pattern = _simple.Read(rules[..equals], rules[(equals + 1)..]);
        }
        else
        {
            throw NoPattern();
        }

        return hasWeight ? WithWeight(pattern, items[(lastSemicolon + 1)..]) : pattern;
    }

    /// <summary>Lets a semicolon follow a nonterminal with no space between, as in <c>NP:1;</c>.</summary>
    private static string[] DetachSemicolon(string item)
    {
        bool isNonterminalWithSemicolon = item is [not '"', .., ';'] && item.Contains(':');
        return isNonterminalWithSemicolon ? [item[..^1], ";"] : [item];
    }

    /// <summary>Reads the items after the last semicolon: a number, which the word "learned" may precede.</summary>
    private static Pattern WithWeight(Pattern pattern, string[] items)
    {
        bool isLearned = items is [PatternWriter.LearnedKeyword, _];
        if (
            (items.Length == 1 || isLearned)
            && float.TryParse(items[^1], CultureInfo.InvariantCulture, out float weight)
            && Math.Abs(weight) <= MostWeight
        )
        {
            return pattern with { Weight = weight, IsLearned = isLearned };
        }

        throw new FormatException(
            $"'{string.Join(' ', items)}' is no weight. After the last ; write a number from -{MostWeight} to "
                + $"{MostWeight}, or put the ; in double quotes."
        );
    }

    private static FormatException NoPattern() =>
        new("This is no pattern. Write `SOURCE -> NP ; NP <- TARGET`, or `SOURCE = TARGET`.");

    private Pattern ReadFormal(string[] items, int sourceArrow, int targetArrow)
    {
        // The two left sides stand between the arrows, with or without a semicolon.
        string[] betweenArrows = items[(sourceArrow + 1)..targetArrow];
        string[] leftSides = [.. betweenArrows.Where(item => item != ";").Select(item => item.TrimEnd(';'))];
        if (leftSides is not [var sourceSymbol, var targetSymbol])
        {
            throw NoPattern();
        }

        string[] sourceItems = items[..sourceArrow];
        string[] targetItems = items[(targetArrow + 1)..];
        Side sourceRule = _formalSource.ReadRule(sourceSymbol, sourceItems, otherItems: targetItems);
        Side targetRule = _formalTarget.ReadRule(targetSymbol, targetItems, otherItems: sourceItems);
        return PatternLinker.Link(sourceRule, targetRule);
    }
}
