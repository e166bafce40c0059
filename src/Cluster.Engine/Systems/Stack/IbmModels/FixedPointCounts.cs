using System.Runtime.CompilerServices;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// Fractional counts that are kept as integers. Unlike floats, integers give the same sum in whatever order threads add
/// them, so a trained model does not depend on the threads.
/// </summary>
internal static class FixedPointCounts
{
    /// <summary>The stored value of a count of one.</summary>
    public const float One = 1 << 20;

    /// <summary>Adds to a stored count, which other threads may be adding to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(ref long stored, float count) => Interlocked.Add(ref stored, (long)(count * One));

    public static float ToFloat(long stored) => stored / One;
}
