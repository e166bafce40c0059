using Cluster.Engine.Search;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Stack;

/// <summary>
/// Nests the steps that explain a translation in the brackets that guided its search. Search may put the parts of a
/// bracket in any order, so they are listed as the target has them, with the dropped tokens last.
/// </summary>
internal static class StepTree
{
    /// <summary>
    /// Lists the tree depth first, with a final step for the score that belongs to the whole sentence.
    /// </summary>
    /// <param name="leaves">A step for each target word in order, and then for each dropped token.</param>
    /// <param name="brackets">The brackets, innermost first.</param>
    /// <param name="sourceLength">The number of source tokens.</param>
    /// <param name="score">The score of the whole translation.</param>
    public static DerivationStep[] Build(List<DerivationStep> leaves, Bracket[] brackets, int sourceLength, float score)
    {
        List<Subtree> subtrees = leaves.ConvertAll(leaf => new Subtree(leaf, []));
        foreach (Bracket bracket in brackets)
        {
            Enclose(subtrees, bracket);
        }

        float remainder = score - leaves.Sum(leaf => leaf.Score);
        var end = new DerivationStep(sourceLength..sourceLength, 0..0, "end", remainder);
        return [.. Flatten(subtrees, depth: 0), end];
    }

    /// <summary>Replaces the subtrees that lie in a bracket by one that has them as its children.</summary>
    private static void Enclose(List<Subtree> subtrees, Bracket bracket)
    {
        int first = subtrees.FindIndex(subtree => IsInside(subtree.Root, bracket));
        int lastWord = subtrees.FindLastIndex(subtree => IsInside(subtree.Root, bracket) && !IsDropped(subtree.Root));

        // A filler has no source, and belongs to the bracket if it stands between two words that do.
        List<Subtree> children = [];
        for (int index = first; index < subtrees.Count; index++)
        {
            if (index <= lastWord || IsInside(subtrees[index].Root, bracket))
            {
                children.Add(subtrees[index]);
            }
        }

        Range target = subtrees[first].Root.Target.Start..subtrees[lastWord].Root.Target.End;
        var root = new DerivationStep(bracket.Start..bracket.End, target, "bracket", 0);
        subtrees.RemoveAll(children.Contains);
        subtrees.Insert(first, new Subtree(root, children));
    }

    private static List<DerivationStep> Flatten(List<Subtree> subtrees, int depth)
    {
        List<DerivationStep> steps = [];
        foreach (Subtree subtree in subtrees)
        {
            steps.Add(subtree.Root with { Depth = depth });
            steps.AddRange(Flatten(subtree.Children, depth + 1));
        }

        return steps;
    }

    private static bool IsEmpty(Range range) => range.Start.Value == range.End.Value;

    private static bool IsDropped(DerivationStep step) => IsEmpty(step.Target);

    private static bool IsInside(DerivationStep step, Bracket bracket) =>
        !IsEmpty(step.Source) && step.Source.Start.Value >= bracket.Start && step.Source.End.Value <= bracket.End;

    private sealed class Subtree(DerivationStep root, List<Subtree> children)
    {
        public DerivationStep Root => root;

        public List<Subtree> Children => children;
    }
}
