namespace Cluster.Engine.Search.Forests;

/// <summary>
/// Packs a score and an index into one integer, as the key of a sort or of a priority queue that gives the lowest key
/// first. Integers compare quickly, and the index breaks ties in the same way on every run.
/// </summary>
internal static class Priority
{
    /// <summary>A key that puts higher scores first, and among equal scores lower indexes.</summary>
    public static long Of(float score, int index)
    {
        // Subtracting from zero, unlike negating, gives 0 and -0 the same bits.
        int costBits = BitConverter.SingleToInt32Bits(0 - score);

        // Positive floats are ordered as their bits are. Negative ones are too, once all bits but the sign are flipped.
        int flipIfNegative = (costBits >> 31) & int.MaxValue;
        int orderedCost = costBits ^ flipIfNegative;
        return ((long)orderedCost << 32) | (uint)index;
    }
}
