namespace Cluster.Engine.Adaptation;

/// <summary>What one call of <c>learn</c> added to a model. A change is kept, and undone, as a whole.</summary>
/// <param name="Number">
/// Names the change for undoing. Numbers count from 1, and a later change has a higher one.
/// </param>
/// <param name="Pairs">Corrected sentences.</param>
/// <param name="Terms">Glossary entries.</param>
/// <param name="Patterns">
/// Lines for a system that reads patterns: the user's own, and those that the system learned from the pairs.
/// </param>
internal sealed record Change(
    int Number,
    IReadOnlyList<TextPair> Pairs,
    IReadOnlyList<TextPair> Terms,
    IReadOnlyList<string> Patterns
)
{
    /// <summary>What the change holds, such as "2 pairs, 1 term".</summary>
    public string Summary
    {
        get
        {
            List<string> kinds = [];
            AddKind(Pairs.Count, "pair");
            AddKind(Terms.Count, "term");
            AddKind(Patterns.Count, "pattern");
            return string.Join(", ", kinds);

            void AddKind(int count, string noun)
            {
                if (count > 0)
                {
                    kinds.Add(Counted(count, noun));
                }
            }
        }
    }

    /// <summary>A count with its noun in the right number, such as "1 term" or "2 terms".</summary>
    public static string Counted(int count, string noun) => count == 1 ? $"{count} {noun}" : $"{count} {noun}s";

    /// <summary>Whether another change teaches the same, whatever its number.</summary>
    public bool HasSameContent(Change other) =>
        Pairs.SequenceEqual(other.Pairs) && Terms.SequenceEqual(other.Terms) && Patterns.SequenceEqual(other.Patterns);
}
