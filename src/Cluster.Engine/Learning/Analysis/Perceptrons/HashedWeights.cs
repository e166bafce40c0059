using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Cluster.Engine.Learning.Analysis.Perceptrons;

/// <summary>
/// Scores features with a linear model that is one table of 8-bit weights and has no keys (the hashing trick). A
/// feature's hash picks an offset in the table, and its <em>row</em>, which has a weight for each of the model's
/// outputs, lies side by side from there. Few weights are ever set, so the rows of different features overlap freely.
/// After the last offset, the table has room for one whole row.
/// </summary>
internal static class HashedWeights
{
    /// <summary>Outputs are summed this many at a time.</summary>
    private const int Lanes = 32;

    /// <summary>The length of a row: the number of outputs, rounded up to whole vectors.</summary>
    public static int RowLength(int outputs) => (outputs + Lanes - 1) / Lanes * Lanes;

    /// <summary>Where a feature's row starts, in a table with this many offsets to choose from.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static nuint RowStart(uint feature, int offsets) => (nuint)((feature * (ulong)(uint)offsets) >> 32);

    /// <summary>
    /// Sums the features' rows into <paramref name="scores"/>, which has the <see cref="RowLength"/>.
    /// </summary>
    public static void Score(ReadOnlySpan<sbyte> table, ReadOnlySpan<uint> features, Span<short> scores)
    {
        // The loads below are unchecked, and stay inside any table that has room for one row.
        int offsets = table.Length - scores.Length;
        ArgumentOutOfRangeException.ThrowIfNegative(offsets);
        for (int firstOutput = 0; firstOutput < scores.Length; firstOutput += Lanes)
        {
            ref sbyte column = ref Unsafe.Add(ref MemoryMarshal.GetReference(table), firstOutput);
            Vector256<short> lowerSums = Vector256<short>.Zero;
            Vector256<short> upperSums = Vector256<short>.Zero;
            foreach (uint feature in features)
            {
                Vector256<sbyte> weights = Vector256.LoadUnsafe(ref column, RowStart(feature, offsets));
                lowerSums += Vector256.WidenLower(weights);
                upperSums += Vector256.WidenUpper(weights);
            }

            lowerSums.CopyTo(scores[firstOutput..]);
            upperSums.CopyTo(scores[(firstOutput + (Lanes / 2))..]);
        }
    }

    /// <summary>A faster <see cref="Score"/> for a model of at most eight outputs, which returns the scores.</summary>
    public static Vector128<short> ScoreFewOutputs(ReadOnlySpan<sbyte> table, ReadOnlySpan<uint> features)
    {
        int offsets = table.Length - Lanes;
        ArgumentOutOfRangeException.ThrowIfNegative(offsets);
        ref byte start = ref Unsafe.As<sbyte, byte>(ref MemoryMarshal.GetReference(table));
        Vector128<short> sums = Vector128<short>.Zero;
        foreach (uint feature in features)
        {
            long eightWeights = Unsafe.ReadUnaligned<long>(ref Unsafe.Add(ref start, RowStart(feature, offsets)));
            sums += Vector128.WidenLower(Vector128.CreateScalarUnsafe(eightWeights).AsSByte());
        }

        return sums;
    }
}
