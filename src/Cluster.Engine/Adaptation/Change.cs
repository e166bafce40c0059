namespace Cluster.Engine.Adaptation;

/// <summary>A sentence or a term with its translation, as the user wrote them.</summary>
internal sealed record TextPair(string Source, string Target);

/// <summary>What one call of <c>learn</c> added to a model. Numbers count from 1, and a later change has a higher one.</summary>
/// <param name="Number">What undoing it takes.</param>
/// <param name="Pairs">Corrected sentences.</param>
/// <param name="Terms">Glossary entries.</param>
/// <param name="Patterns">Lines for a system that reads patterns: the user's, and those that it learned from the pairs.</param>
internal sealed record Change(
    int Number,
    IReadOnlyList<TextPair> Pairs,
    IReadOnlyList<TextPair> Terms,
    IReadOnlyList<string> Patterns
)
{
    /// <summary>Such as "2 pairs, 1 term".</summary>
    public string Summary =>
        string.Join(
            ", ",
            new[] { (Pairs.Count, "pair"), (Terms.Count, "term"), (Patterns.Count, "pattern") }
                .Where(kind => kind.Count > 0)
                .Select(kind => Counted(kind.Count, kind.Item2))
        );

    public static string Counted(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    public bool HasSameContent(Change other) =>
        Pairs.SequenceEqual(other.Pairs) && Terms.SequenceEqual(other.Terms) && Patterns.SequenceEqual(other.Patterns);
}
