using Cluster.Engine.Search;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Stack;

/// <summary>
/// Nests the steps of a translation in its brackets. Search may put the parts of a bracket in any order, so they are
/// listed as the target has them, with the dropped tokens last. A final step has what belongs to the whole sentence.
/// </summary>
internal static class StepTree
{
    public static DerivationStep[] Build(List<DerivationStep> leaves, Bracket[] brackets, int length, float score)
    {
        List<DerivationStep[]> trees = leaves.ConvertAll(leaf => new[] { leaf });
        foreach (Bracket bracket in brackets)
        {
            // A filler has no source, and is inside if it stands between two words that are.
            int first = trees.FindIndex(tree => Inside(tree[0], bracket)),
                last = trees.FindLastIndex(tree => Inside(tree[0], bracket) && !IsEmpty(tree[0].Target));
            DerivationStep[][] children =
            [
                .. trees.Where((tree, index) => index >= first && (index <= last || Inside(tree[0], bracket))),
            ];
            var root = new DerivationStep(
                bracket.Start..bracket.End,
                trees[first][0].Target.Start..trees[last][0].Target.End,
                "bracket",
                0
            );
            trees.RemoveAll(children.Contains);
            trees.Insert(
                first,
                [root, .. children.SelectMany(child => child).Select(step => step with { Depth = step.Depth + 1 })]
            );
        }

        return
        [
            .. trees.SelectMany(tree => tree),
            new DerivationStep(length..length, ..0, "end", score - leaves.Sum(leaf => leaf.Score)),
        ];
    }

    private static bool IsEmpty(Range range) => range.Start.Value == range.End.Value;

    private static bool Inside(DerivationStep step, Bracket bracket) =>
        !IsEmpty(step.Source) && step.Source.Start.Value >= bracket.Start && step.Source.End.Value <= bracket.End;
}
