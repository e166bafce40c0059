using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Cluster.Engine.Learning.Analysis.Perceptrons;

/// <summary>
/// A linear model as one table of bytes with no keys. A feature's hash picks a place, and its weights for all
/// the outputs lie side by side from there. Few of them are ever set, so the rows of different features overlap freely.
/// </summary>
internal static class Weights
{
    /// <summary>Outputs are summed this many at a time.</summary>
    public const int Lanes = 32;

    public static int Padded(int outputs) => (outputs + Lanes - 1) / Lanes * Lanes;

    /// <summary>Where a feature's row starts, in a table that has <paramref name="places"/> places and then room for one row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static nuint Place(uint feature, int places) => (nuint)((feature * (ulong)(uint)places) >> 32);

    /// <summary>Sums the rows of the features. The length of <paramref name="scores"/> is <see cref="Padded"/>.</summary>
    public static void Score(ReadOnlySpan<sbyte> table, ReadOnlySpan<uint> features, Span<short> scores)
    {
        int places = table.Length - scores.Length;
        ArgumentOutOfRangeException.ThrowIfNegative(places);
        for (int output = 0; output < scores.Length; output += Lanes)
        {
            ref sbyte column = ref Unsafe.Add(ref MemoryMarshal.GetReference(table), output);
            Vector256<short> low = default,
                high = default;
            foreach (uint feature in features)
            {
                (Vector256<short> first, Vector256<short> second) = Vector256.Widen(
                    Vector256.LoadUnsafe(ref column, Place(feature, places))
                );
                low += first;
                high += second;
            }

            low.CopyTo(scores[output..]);
            high.CopyTo(scores[(output + (Lanes / 2))..]);
        }
    }

    /// <summary>The same for a model of at most eight outputs.</summary>
    public static Vector128<short> ScoreFew(ReadOnlySpan<sbyte> table, ReadOnlySpan<uint> features)
    {
        int places = table.Length - Lanes;
        ArgumentOutOfRangeException.ThrowIfNegative(places);
        ref byte start = ref Unsafe.As<sbyte, byte>(ref MemoryMarshal.GetReference(table));
        Vector128<short> sum = default;
        foreach (uint feature in features)
        {
            sum += Vector128.WidenLower(
                Vector128
                    .CreateScalarUnsafe(Unsafe.ReadUnaligned<long>(ref Unsafe.Add(ref start, Place(feature, places))))
                    .AsSByte()
            );
        }

        return sum;
    }
}
