using System.Runtime.InteropServices;

namespace Cluster.Engine.Training.Tuning;

/// <summary>
/// One feature or statistic of a sentence's candidates, to the bit. Most are counts that differ little, and then take a
/// byte each, which nearly halves what tuning sends between nodes.
/// </summary>
internal static class ColumnBytes
{
    private const int Floats = int.MinValue;

    public static void WriteColumn(this BinaryWriter writer, ReadOnlySpan<float> values)
    {
        Span<byte> steps = stackalloc byte[values.Length];
        int lowest = values.IsEmpty ? 0 : (int)Math.Clamp(values[0], -1e6f, 1e6f) - 128;
        for (int i = 0; i < values.Length; i++)
        {
            steps[i] = (byte)((int)values[i] - lowest);
            if (BitConverter.SingleToInt32Bits(lowest + steps[i]) != BitConverter.SingleToInt32Bits(values[i]))
            {
                writer.Write(Floats);
                writer.Write(MemoryMarshal.AsBytes(values));
                return;
            }
        }

        writer.Write(lowest);
        writer.Write(steps);
    }

    public static void ReadColumn(this BinaryReader reader, Span<float> values)
    {
        int lowest = reader.ReadInt32();
        Span<byte> bytes = MemoryMarshal.AsBytes(values);
        reader.BaseStream.ReadExactly(lowest == Floats ? bytes : bytes[..values.Length]);

        // Backwards, because the floats overwrite the bytes.
        for (int i = values.Length - 1; i >= 0 && lowest != Floats; i--)
        {
            values[i] = lowest + bytes[i];
        }
    }

    /// <summary>Writes the rows that begin at <paramref name="starts"/>, by column. A list has some hundred rows at most.</summary>
    public static void WriteRows(this BinaryWriter writer, float[] rows, int width, int[] starts)
    {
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

    public static float[] ReadRows(this BinaryReader reader, int width)
    {
        float[] values = new float[reader.ReadLength()];
        float[] rows = new float[values.Length * width];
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
}
