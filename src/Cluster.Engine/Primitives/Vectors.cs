using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cluster.Engine.Primitives;

/// <summary>Arithmetic that rounds alike on every processor: no fused multiply-add, and no sums across lanes.</summary>
internal static class Vectors
{
    /// <summary>Adds <paramref name="factor"/> times each value to the same place in <paramref name="sum"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<float> sum, float factor, ReadOnlySpan<float> values)
    {
        ref float from = ref MemoryMarshal.GetReference(values[..sum.Length]);
        ref float to = ref MemoryMarshal.GetReference(sum);
        nuint i = 0;
        for (; i + (nuint)Vector<float>.Count <= (nuint)sum.Length; i += (nuint)Vector<float>.Count)
        {
            Vector<float> scaled = factor * Vector.LoadUnsafe(ref from, i);
            Vector<float> total = Vector.LoadUnsafe(ref to, i) + scaled;
            total.StoreUnsafe(ref to, i);
        }

        for (; i < (nuint)sum.Length; i++)
        {
            Unsafe.Add(ref to, i) += factor * Unsafe.Add(ref from, i);
        }
    }

    /// <summary>The dot product, summed from the first item to the last.</summary>
    public static float Dot(ReadOnlySpan<float> values, ReadOnlySpan<float> weights)
    {
        float sum = 0;
        for (int k = 0; k < values.Length; k++)
        {
            sum += values[k] * weights[k];
        }

        return sum;
    }

    public static void Scale(Span<float> values, float factor)
    {
        foreach (ref float value in values)
        {
            value *= factor;
        }
    }
}
