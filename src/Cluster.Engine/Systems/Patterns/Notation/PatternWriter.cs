using System.Globalization;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>Writes patterns in the formal notation, so that <see cref="PatternReader"/> reads the same ones back.</summary>
internal static class PatternWriter
{
    public const string Learned = "learned";

    public static string Write(Pattern pattern) =>
        Rules(pattern)
        + (
            pattern.IsLearned || pattern.Weight != 1
                ? string.Create(
                    CultureInfo.InvariantCulture,
                    $" ; {(pattern.IsLearned ? Learned + " " : "")}{pattern.Weight}"
                )
                : ""
        );

    /// <summary>The pattern without its weight.</summary>
    public static string Rules(Pattern pattern) =>
        $"{pattern.Source} -> {Write(pattern.Source.Symbol)} ; {Write(pattern.Target.Symbol)} <- {pattern.Target}";

    public static string Write(Element element) =>
        string.Join(
            ':',
            new[]
            {
                element.Head is null ? "" : Quote(element.Head),
                element.IsWord ? Quote(element.Text) : element.Text,
                element.Index == 0 ? "" : element.Index.ToString(CultureInfo.InvariantCulture),
                element.FeatureText,
                element.Aggregate ?? "",
            }.Where(field => field.Length > 0)
        );

    /// <summary>Quotes whatever might read as syntax, or be tokenised differently by itself.</summary>
    private static string Quote(string word) =>
        word is "." or "," or "?" or "!"
        || (
            word.All(char.IsLetter)
            && !word.All(char.IsAsciiLetterUpper)
            && (word.Length == 1 || !word.Any(c => Characters.IsUnspaced(c)))
        )
            ? word
            : $"\"{word.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";
}
