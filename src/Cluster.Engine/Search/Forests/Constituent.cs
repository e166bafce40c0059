namespace Cluster.Engine.Search.Forests;

/// <summary>A node of a tree to be explained. Its children are in target order, and words with no source have an empty source.</summary>
internal sealed record Constituent(string Label, Range Source, Range Target, float Score, List<Constituent> Children)
{
    /// <summary>Wu and Wong's label for a skipped word.</summary>
    private const string Noise = "NOISE";

    /// <summary>Whether the source words that no child covers are its own, and were not skipped.</summary>
    public bool OwnsWords { get; init; }

    private bool HasSource => Source.End.Value > Source.Start.Value;

    public static Constituent Over(string label, float score, List<Constituent> children) =>
        new(
            label,
            children.Where(child => child.HasSource).Min(child => child.Source.Start.Value)..children.Max(child =>
                child.Source.End.Value
            ),
            children[0].Target.Start..children[^1].Target.End,
            score,
            children
        );

    /// <summary>Lists the trees of a sentence. A skipped word, with its score, goes under the lowest node that surrounds it.</summary>
    public static DerivationStep[] Steps(List<Constituent> trees, float[] skipScores)
    {
        var steps = new List<DerivationStep>();
        (
            Over("", 0, trees) with
            {
                Source = 0..skipScores.Length,
                OwnsWords = trees.TrueForAll(tree => tree.OwnsWords),
            }
        ).AddChildren(steps, 0, skipScores);
        return [.. steps];
    }

    private bool IsInverted() =>
        Children.FindAll(child => child.HasSource) is [var first, _, ..] linked
        && first.Source.Start.Value > linked[^1].Source.Start.Value;

    private void AddChildren(List<DerivationStep> steps, int depth, float[] skipScores)
    {
        int next = Source.Start.Value;
        foreach (
            Constituent child in OwnsWords ? Children.OrderBy(child => child.Source.Start.Value)
            : IsInverted() ? Enumerable.Reverse(Children)
            : Children
        )
        {
            AddSkipped(child.Source.Start.Value);
            steps.Add(
                new DerivationStep(child.Source, child.Target, child.Label, child.Score, depth, child.IsInverted())
            );
            child.AddChildren(steps, depth + 1, skipScores);
            next = Math.Max(next, child.Source.End.Value);
        }

        AddSkipped(Children.Count > 0 ? Source.End.Value : next);

        void AddSkipped(int end)
        {
            for (; next < end && !OwnsWords; next++)
            {
                steps.Add(new DerivationStep(next..(next + 1), 0..0, Noise, skipScores[next], depth));
            }
        }
    }
}
