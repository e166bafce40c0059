using System.Runtime.CompilerServices;

namespace Cluster.Engine.Learning.Alignment;

/// <summary>
/// The aligner gathers its expected counts as fixed-point integers. Unlike a sum of floats, their sum does not depend
/// on the order in which threads add to it, so any number of threads gives the same links.
/// </summary>
internal static class FixedPoint
{
    /// <summary>The integer that stands for a count of one.</summary>
    private const float One = 1 << 24;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long From(float count) => (long)(count * One);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float ToSingle(long count) => count / One;

    public static double ToDouble(long count) => count / (double)One;
}
