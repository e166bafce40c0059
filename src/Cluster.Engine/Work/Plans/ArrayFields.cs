using System.Runtime.InteropServices;

namespace Cluster.Engine.Work.Plans;

/// <summary>Arrays inside the values of a <see cref="PlanFormat"/>. Each is its length and then its items.</summary>
internal static class ArrayFields
{
    /// <summary>
    /// Reads a number of items. It cannot be more than the bytes that are left, so a damaged value never makes its
    /// reader allocate a huge array.
    /// </summary>
    public static int ReadLength(this BinaryReader reader)
    {
        int length = reader.ReadInt32();
        long bytesLeft = reader.BaseStream.Length - reader.BaseStream.Position;
        if (length < 0 || length > bytesLeft)
        {
            throw new FormatException("A length is out of range.");
        }

        return length;
    }

    public static T[] ReadArray<T>(this BinaryReader reader, Func<T> readItem)
    {
        var items = new T[reader.ReadLength()];
        for (int i = 0; i < items.Length; i++)
        {
            items[i] = readItem();
        }

        return items;
    }

    public static void WriteFloats(this BinaryWriter writer, ReadOnlySpan<float> values)
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    public static float[] ReadFloats(this BinaryReader reader)
    {
        float[] values = GC.AllocateUninitializedArray<float>(reader.ReadLength());
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }
}
