namespace Cluster.Engine.Search.Forests;

/// <summary>Keys for a queue that gives the lowest first.</summary>
internal static class Priority
{
    /// <summary>Puts higher scores first, and among equal scores lower indexes.</summary>
    public static long Of(float score, int index)
    {
        int bits = BitConverter.SingleToInt32Bits(0 - score);
        return ((long)(bits ^ ((bits >> 31) & int.MaxValue)) << 32) | (uint)index;
    }
}
