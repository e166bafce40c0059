using System.Globalization;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>
/// Writes patterns in the formal notation, so that <see cref="PatternReader"/> reads the same ones back.
/// </summary>
internal static class PatternWriter
{
    /// <summary>Stands before the weight of a pattern that <see cref="Pattern.IsLearned"/>.</summary>
    public const string LearnedKeyword = "learned";

    public static string Write(Pattern pattern)
    {
        string rules = WriteRules(pattern);
        string weight = pattern.Weight.ToString(CultureInfo.InvariantCulture);
        if (pattern.IsLearned)
        {
            return $"{rules} ; {LearnedKeyword} {weight}";
        }

        return pattern.Weight == Pattern.DefaultWeight ? rules : $"{rules} ; {weight}";
    }

    /// <summary>The pattern without its weight. Patterns that share this text count as the same pattern.</summary>
    public static string WriteRules(Pattern pattern) =>
        $"{pattern.Source} -> {Write(pattern.Source.Symbol)} ; {Write(pattern.Target.Symbol)} <- {pattern.Target}";

    public static string Write(Element element)
    {
        string text = element.IsWord ? WriteWord(element.Text) : element.Text;
        if (element.Head is not null)
        {
            text = $"{WriteWord(element.Head)}:{text}";
        }

        if (element.Index != Element.NoIndex)
        {
            text += ":" + element.Index.ToString(CultureInfo.InvariantCulture);
        }

        if (element.FeatureText.Length > 0)
        {
            text += ":" + element.FeatureText;
        }

        if (element.Aggregate is not null)
        {
            text += ":" + element.Aggregate;
        }

        return text;
    }

    private static string WriteWord(string word) => NeedsQuotes(word) ? PatternSyntax.Quote(word) : word;

    /// <summary>
    /// Whether a token might be read as syntax, or be tokenised differently when it stands by itself.
    /// </summary>
    private static bool NeedsQuotes(string word)
    {
        if (word is "." or "," or "?" or "!")
        {
            return false;
        }

        bool looksLikeSymbol = word.All(char.IsAsciiLetterUpper);
        bool wouldBeSplit = word.Length > 1 && word.Any(character => Characters.IsUnspaced(character));
        return !word.All(char.IsLetter) || looksLikeSymbol || wouldBeSplit;
    }
}
