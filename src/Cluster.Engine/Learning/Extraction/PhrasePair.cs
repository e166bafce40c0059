namespace Cluster.Engine.Learning.Extraction;

/// <summary>A distinct phrase pair, with all that the corpus says about it.</summary>
internal struct PhrasePair
{
    /// <summary>
    /// One of the occurrences with its commonest inner alignment. Its words and links are read from there.
    /// </summary>
    public PhraseOccurrence Example;

    /// <summary>How often it occurs.</summary>
    public int Count;

    // How many of those occurrences have each orientation, and are followed with each. The rest are discontinuous.
    public int Monotone;
    public int Swap;
    public int NextMonotone;
    public int NextSwap;

    /// <summary>
    /// The totals of all the pairs with its target, once <see cref="TargetTotals"/> has filled them in.
    /// </summary>
    public PhraseTotals OfTarget;

    public readonly int Discontinuous => Count - Monotone - Swap;

    public readonly int NextDiscontinuous => Count - NextMonotone - NextSwap;
}
