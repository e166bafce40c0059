using System.Runtime.InteropServices;
using Cluster.Engine.Work.Plans;

namespace Cluster.Engine.Training.Tuning;

/// <summary>
/// Writes a sentence's candidates compactly and without loss, a column at a time. A column is one feature or statistic
/// of every candidate. Most columns are counts that differ little, and those take a byte for each value, which nearly
/// halves what tuning sends between nodes.
/// </summary>
/// <remarks>
/// A column starts with a 32-bit integer. If that is <see cref="RawFloats"/>, the values follow as floats. Otherwise it
/// is a base, and each value follows as one byte, which is its offset from the base.
/// </remarks>
internal static class ColumnBytes
{
    private const int RawFloats = int.MinValue;

    // The first value gets this offset, so that the others may be smaller or larger.
    private const int MiddleOffset = 128;

    // This keeps a base far from RawFloats, and among the integers that a float holds exactly.
    private const float LargestBase = 1e6f;

    public static void WriteColumn(this BinaryWriter writer, ReadOnlySpan<float> values)
    {
        Span<byte> offsets = stackalloc byte[values.Length];
        int baseValue = values.IsEmpty ? 0 : (int)Math.Clamp(values[0], -LargestBase, LargestBase) - MiddleOffset;
        if (TryFindOffsets(values, baseValue, offsets))
        {
            writer.Write(baseValue);
            writer.Write(offsets);
        }
        else
        {
            writer.Write(RawFloats);
            writer.Write(MemoryMarshal.AsBytes(values));
        }
    }

    /// <summary>Fills <paramref name="values"/>, which must be as long as the column that was written.</summary>
    public static void ReadColumn(this BinaryReader reader, Span<float> values)
    {
        int baseValue = reader.ReadInt32();
        Span<byte> bytes = MemoryMarshal.AsBytes(values);
        if (baseValue == RawFloats)
        {
            reader.BaseStream.ReadExactly(bytes);
            return;
        }

        // The offsets are read into the front of the floats' own memory. Widening them from the last to the first
        // overwrites only those that are done with.
        reader.BaseStream.ReadExactly(bytes[..values.Length]);
        for (int i = values.Length - 1; i >= 0; i--)
        {
            values[i] = baseValue + bytes[i];
        }
    }

    /// <summary>Writes the number of the rows that begin at <paramref name="starts"/>, then their columns.</summary>
    public static void WriteRows(this BinaryWriter writer, float[] rows, int width, int[] starts)
    {
        // An n-best list has some hundred rows at most, so a column fits on the stack.
        Span<float> values = stackalloc float[starts.Length];
        writer.Write(starts.Length);
        for (int column = 0; column < width; column++)
        {
            for (int row = 0; row < starts.Length; row++)
            {
                values[row] = rows[starts[row] + column];
            }

            writer.WriteColumn(values);
        }
    }

    /// <summary>Reads what <see cref="WriteRows"/> wrote, as rows one after another.</summary>
    public static float[] ReadRows(this BinaryReader reader, int width)
    {
        int rowCount = reader.ReadLength();
        float[] values = new float[rowCount];
        float[] rows = new float[rowCount * width];
        for (int column = 0; column < width; column++)
        {
            reader.ReadColumn(values);
            for (int row = 0; row < values.Length; row++)
            {
                rows[(row * width) + column] = values[row];
            }
        }

        return rows;
    }

    /// <summary>False if some value would not come back with the same bits, as a fraction or -0 would not.</summary>
    private static bool TryFindOffsets(ReadOnlySpan<float> values, int baseValue, Span<byte> offsets)
    {
        for (int i = 0; i < values.Length; i++)
        {
            offsets[i] = (byte)((int)values[i] - baseValue);
            float restored = baseValue + offsets[i];
            if (BitConverter.SingleToInt32Bits(restored) != BitConverter.SingleToInt32Bits(values[i]))
            {
                return false;
            }
        }

        return true;
    }
}
