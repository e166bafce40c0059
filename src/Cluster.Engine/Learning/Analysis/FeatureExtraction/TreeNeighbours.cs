namespace Cluster.Engine.Learning.Analysis.FeatureExtraction;

/// <summary>
/// The positions of a word's children and siblings in a dependency tree, for the features of the relation labeller.
/// Punctuation says little about a relation, so it counts as nobody's child or sibling.
/// </summary>
internal struct TreeNeighbours()
{
    /// <summary>The position of a neighbour that the word lacks. It gives a sentence's padding word.</summary>
    public const int None = -1;

    public int FirstChild = None;
    public int LastChild = None;
    public int LeftSibling = None;
    public int RightSibling = None;

    /// <summary>The first child of which <see cref="TagHashes.IsMarker"/> holds.</summary>
    public int Marker = None;

    public DependentKinds ChildKinds;

    /// <summary>Finds every word's neighbours from the heads and tags of a sentence.</summary>
    public static TreeNeighbours[] Find(SentenceAttributes sentence)
    {
        var tree = new TreeNeighbours[sentence.Count];
        Array.Fill(tree, new TreeNeighbours());
        for (int position = 0; position < sentence.Count; position++)
        {
            ref WordAttributes word = ref sentence[position];
            if (word.Head != Word.NoHead && !TagHashes.IsPunctuation(word.Tag))
            {
                AppendChild(tree, word.Head, position, word.Tag);
            }
        }

        return tree;
    }

    private static void AppendChild(TreeNeighbours[] tree, int head, int child, uint childTag)
    {
        ref TreeNeighbours parent = ref tree[head];
        if (parent.LastChild == None)
        {
            parent.FirstChild = child;
        }
        else
        {
            tree[child].LeftSibling = parent.LastChild;
            tree[parent.LastChild].RightSibling = child;
        }

        parent.LastChild = child;
        parent.ChildKinds |= TagHashes.KindOf(childTag);
        if (parent.Marker == None && TagHashes.IsMarker(childTag))
        {
            parent.Marker = child;
        }
    }
}
