using Cluster.Engine.Learning.Analysis.FeatureExtraction;
using Cluster.Engine.Learning.Analysis.Perceptrons;

namespace Cluster.Engine.Learning.Analysis.Labellers;

/// <summary>
/// Names the relation of each word to its head, such as nsubj. It runs after the parser has found the whole tree, so
/// its features can see a word's head, children and siblings.
/// </summary>
/// <param name="relations">The labels. The first must be that of the root.</param>
internal sealed class RelationLabeller(string[] relations) : SequenceLabeller(new LabelSet(relations))
{
    /// <summary>How many of a word's left siblings are asked for their relations.</summary>
    private const int MaxSiblings = 8;

    /// <summary>A head that is further away than this counts as being this far.</summary>
    private const int MaxDistance = 5;

    // The values of the feature that says on which side of its head a word is.
    private const uint BeforeHead = 1;
    private const uint AfterHead = 2;

    /// <summary>Relations that a head seldom has twice, or that change which others it can have.</summary>
    [Flags]
    private enum KeyRelations : uint
    {
        None = 0,
        Subject = 1,
        Object = 2,
        Expletive = 4,
        PassiveAuxiliary = 8,
        Copula = 16,
    }

    public override Hyperparameters Hyperparameters { get; } = new(Epochs: 6, Margin: 30, WeightsPerWord: 8);

    public override void Prepare(SentenceAttributes sentence) => sentence.Tree = TreeNeighbours.Find(sentence);

    /// <summary>The root gets the root's label, and no other word does unless it is the only label.</summary>
    public override ReadOnlySpan<int> Candidates(SentenceAttributes sentence, ReadOnlySpan<int> previous)
    {
        bool isRoot = sentence[previous.Length].Head == Word.NoHead;
        ReadOnlySpan<int> all = Labels.Ids;
        return isRoot || all.Length == 1 ? all[..1] : all[1..];
    }

    public override Span<uint> ExtractFeatures(
        SentenceAttributes sentence,
        ReadOnlySpan<int> previous,
        FeatureList features
    )
    {
        int position = previous.Length;
        int headPosition = sentence[position].Head;
        ref TreeNeighbours neighbours = ref sentence.Tree[position];
        ref TreeNeighbours headNeighbours = ref sentence.Tree[headPosition];
        ref WordAttributes dependent = ref sentence[position];
        ref WordAttributes head = ref sentence[headPosition];
        ref WordAttributes grandparent = ref sentence[head.Head];
        ref WordAttributes marker = ref sentence[neighbours.Marker];
        ref WordAttributes firstChild = ref sentence[neighbours.FirstChild];
        ref WordAttributes lastChild = ref sentence[neighbours.LastChild];
        ref WordAttributes leftSibling = ref sentence[neighbours.LeftSibling];
        ref WordAttributes rightSibling = ref sentence[neighbours.RightSibling];
        uint side = position < headPosition ? BeforeHead : AfterHead;
        uint distance = (uint)Math.Clamp(headPosition - position, -MaxDistance, MaxDistance);
        uint siblingRelations = (uint)RelationsOfLeftSiblings(sentence.Tree, previous);

        // The two ends of the arc.
        features.Add(dependent.Word, side);
        features.Add(dependent.SyntacticTag, side);
        features.Add(dependent.Bundle, dependent.Tag, side);
        features.Add(dependent.Suffix3, side);
        features.Add(head.Word, side);
        features.Add(head.SyntacticTag, side);
        features.Add(dependent.Tag, head.Tag, distance);
        features.Add(dependent.SyntacticTag, head.SyntacticTag, side);
        features.Add(dependent.Word, head.Tag, side);
        features.Add(dependent.Tag, head.Word, side);
        features.Add(dependent.Word, head.Word);
        features.Add(dependent.Tag, head.Bundle, side);
        features.Add(dependent.Shape, head.Shape, distance);
        features.Add(dependent.TagHint, head.Tag, side);
        features.Add(dependent.Tag, head.TagHint, side);
        features.Add(dependent.Tag, head.Tag, grandparent.Tag, side);

        // The dependent's own children.
        features.Add(marker.Word, dependent.Tag, head.Tag);
        features.Add(marker.Word, head.Word);
        features.Add(marker.Tag, dependent.SyntacticTag, side);
        features.Add(firstChild.Word, dependent.Tag);
        features.Add(firstChild.SyntacticTag, dependent.Tag, head.Tag, side);
        features.Add(lastChild.SyntacticTag, dependent.Tag, side);
        features.Add(LabelAt(neighbours.FirstChild, previous), dependent.Tag, head.Tag, side);
        features.Add((uint)neighbours.ChildKinds, dependent.Tag, side);

        // The head's other children, and its own relation.
        features.Add((uint)headNeighbours.ChildKinds, dependent.Tag, head.Tag, side);
        features.Add(sentence[headNeighbours.Marker].Word, dependent.Tag, side);
        features.Add(LabelAt(neighbours.LeftSibling, previous), dependent.Tag, side);
        features.Add(LabelAt(headPosition, previous), dependent.Tag, head.Tag);
        features.Add(siblingRelations, dependent.Tag, head.Tag, side);
        features.Add(leftSibling.Word, dependent.Tag, side);
        features.Add(rightSibling.Word, dependent.Tag, side);
        features.Add(rightSibling.Word, head.SyntacticTag, side);
        features.Add(rightSibling.SyntacticTag, dependent.Tag, head.Tag, side);

        // Neighbours in the sentence, wherever they are in the tree.
        ref WordAttributes left = ref sentence[position - 1];
        ref WordAttributes right = ref sentence[position + 1];
        features.Add(left.Word, dependent.Tag);
        features.Add(right.Word, dependent.Tag);
        features.Add(left.FineTag, dependent.FineTag, right.FineTag);
        features.Add(sentence[headPosition - 1].Word, dependent.Tag, side);
        return features.Hashes;
    }

    /// <summary>A word's label as a feature, or 0 if there is no such word or it has not been labelled yet.</summary>
    private static uint LabelAt(int position, ReadOnlySpan<int> previous) =>
        position >= 0 && position < previous.Length ? AsFeature(previous[position]) : 0;

    private KeyRelations RelationsOfLeftSiblings(TreeNeighbours[] tree, ReadOnlySpan<int> previous)
    {
        KeyRelations found = KeyRelations.None;
        int sibling = tree[previous.Length].LeftSibling;
        for (int seen = 0; seen < MaxSiblings && sibling != TreeNeighbours.None; seen++)
        {
            found |= relations[previous[sibling]] switch
            {
                "nsubj" or "nsubj:pass" => KeyRelations.Subject,
                "obj" => KeyRelations.Object,
                "expl" => KeyRelations.Expletive,
                "aux:pass" => KeyRelations.PassiveAuxiliary,
                "cop" => KeyRelations.Copula,
                _ => KeyRelations.None,
            };
            sibling = tree[sibling].LeftSibling;
        }

        return found;
    }
}
