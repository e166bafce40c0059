namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>
/// The patterns whose source is a single nonterminal, seen as a graph of symbols: <c>N:1 -&gt; NP:1</c> is an edge from
/// N to NP. Such a pattern makes a phrase from another of the same span, so a cycle would let parsing go on for ever,
/// and the parser must finish each symbol before those that are made from it.
/// </summary>
internal sealed class UnaryPatterns
{
    private readonly List<PatternEntry> _entries = [];

    /// <exception cref="FormatException">The pattern closes a cycle.</exception>
    public void Add(PatternEntry entry)
    {
        if (FindPath(entry, goal: Child(entry), visited: []) is { } cycle)
        {
            throw new FormatException(DescribeCycle(cycle));
        }

        _entries.Add(entry);
    }

    /// <summary>A number that is higher for a symbol than for any symbol from which unary patterns make it.</summary>
    public int RankOf(string symbol)
    {
        int rank = 0;
        foreach (string child in _entries.Where(entry => Parent(entry) == symbol).Select(Child).Distinct())
        {
            rank = Math.Max(rank, 1 + RankOf(child));
        }

        return rank;
    }

    private static string Child(PatternEntry entry) => entry.Pattern.Source.Elements[0].Text;

    private static string Parent(PatternEntry entry) => entry.Pattern.Source.Symbol.Text;

    /// <summary>Words the error for a cycle whose first pattern is the one that is being added.</summary>
    private static string DescribeCycle(List<PatternEntry> cycle)
    {
        PatternEntry added = cycle[0];
        string others = cycle.Count > 1 ? " with " + string.Join(" and ", cycle.Skip(1).Select(Cite)) : "";
        string symbols = string.Join(" -> ", cycle.Append(added).Select(Child));
        return $"The pattern makes a cycle{others}: {symbols}, which would never end. "
            + "Give its source a word, or another symbol.";

        string Cite(PatternEntry other) =>
            other.FileNumber == added.FileNumber
                ? $"line {other.Line}"
                : $"the model's `{PatternWriter.WriteRules(other.Pattern)}`";
    }

    /// <summary>Searches depth first for patterns that lead from <paramref name="first"/> to a symbol.</summary>
    private List<PatternEntry>? FindPath(PatternEntry first, string goal, HashSet<string> visited)
    {
        string reached = Parent(first);
        if (reached == goal)
        {
            return [first];
        }

        if (!visited.Add(reached))
        {
            return null;
        }

        foreach (PatternEntry next in _entries)
        {
            if (Child(next) == reached && FindPath(next, goal, visited) is { } rest)
            {
                return [first, .. rest];
            }
        }

        return null;
    }
}
