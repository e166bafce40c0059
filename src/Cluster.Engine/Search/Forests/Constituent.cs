namespace Cluster.Engine.Search.Forests;

/// <summary>
/// A labelled node of the tree by which a derivation is explained to the user. Unlike the edges of a forest, which are
/// binary, it may have any number of children.
/// </summary>
/// <param name="Label">Its category, or the name of its rule.</param>
/// <param name="Source">Its source tokens, or an empty range for inserted words.</param>
/// <param name="Target">Its target tokens.</param>
/// <param name="Score">What it adds to the derivation's score, apart from its children.</param>
/// <param name="Children">In target order.</param>
internal sealed record Constituent(string Label, Range Source, Range Target, float Score, List<Constituent> Children)
{
    /// <summary>Wu and Wong's label for a skipped word.</summary>
    private const string Noise = "NOISE";

    /// <summary>
    /// Whether its rule translates the source words that no child covers. Otherwise they were skipped.
    /// </summary>
    public bool OwnsWords { get; init; }

    private bool HasSource => Source.End.Value > Source.Start.Value;

    /// <summary>A constituent that spans exactly its children, of which at least one must have a source.</summary>
    public static Constituent Over(string label, float score, List<Constituent> children)
    {
        int sourceStart = children.Where(child => child.HasSource).Min(child => child.Source.Start.Value);
        int sourceEnd = children.Max(child => child.Source.End.Value);
        Range target = children[0].Target.Start..children[^1].Target.End;
        return new Constituent(label, sourceStart..sourceEnd, target, score, children);
    }

    /// <summary>
    /// Lists the trees of a sentence as steps. A skipped word becomes a step under the lowest node that surrounds it.
    /// </summary>
    /// <param name="trees">The constituents that have no parent, in target order.</param>
    /// <param name="skipScores">For each source token, the score of its step if it was skipped.</param>
    public static DerivationStep[] Steps(List<Constituent> trees, float[] skipScores)
    {
        var sentence = new Constituent(Label: "", Source: 0..skipScores.Length, Target: .., Score: 0, trees)
        {
            OwnsWords = trees.TrueForAll(tree => tree.OwnsWords),
        };
        List<DerivationStep> steps = [];
        sentence.AddDescendants(steps, depth: 0, skipScores);
        return [.. steps];
    }

    private bool IsInverted()
    {
        List<Constituent> withSource = Children.FindAll(child => child.HasSource);
        return withSource.Count > 1 && withSource[0].Source.Start.Value > withSource[^1].Source.Start.Value;
    }

    private IEnumerable<Constituent> ChildrenInSourceOrder()
    {
        if (OwnsWords)
        {
            return Children.OrderBy(child => child.Source.Start.Value);
        }

        // Any other node is wholly straight or wholly inverted. Sorting would move its inserted words, which have no
        // source.
        return IsInverted() ? Enumerable.Reverse(Children) : Children;
    }

    private void AddDescendants(List<DerivationStep> steps, int depth, float[] skipScores)
    {
        if (Children.Count == 0)
        {
            return;
        }

        int firstUnlisted = Source.Start.Value;
        foreach (Constituent child in ChildrenInSourceOrder())
        {
            AddSkippedWords(steps, firstUnlisted, child.Source.Start.Value, depth, skipScores);
            steps.Add(
                new DerivationStep(child.Source, child.Target, child.Label, child.Score, depth, child.IsInverted())
            );
            child.AddDescendants(steps, depth + 1, skipScores);
            firstUnlisted = Math.Max(firstUnlisted, child.Source.End.Value);
        }

        AddSkippedWords(steps, firstUnlisted, Source.End.Value, depth, skipScores);
    }

    private void AddSkippedWords(List<DerivationStep> steps, int start, int end, int depth, float[] skipScores)
    {
        if (OwnsWords)
        {
            return;
        }

        for (int token = start; token < end; token++)
        {
            steps.Add(new DerivationStep(token..(token + 1), Target: 0..0, Noise, skipScores[token], depth));
        }
    }
}
