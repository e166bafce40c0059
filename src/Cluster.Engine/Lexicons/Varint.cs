using System.Runtime.CompilerServices;

namespace Cluster.Engine.Lexicons;

/// <summary>Non-negative integers in seven bits a byte, lowest first, with the top bit set on all but the last.</summary>
internal static class Varint
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe int Read(ref byte* at)
    {
        int value = *at & 0x7F;
        for (int shift = 7; *at++ >= 0x80; shift += 7)
        {
            value |= (*at & 0x7F) << shift;
        }

        return value;
    }

    public static void Write(List<byte> bytes, int value)
    {
        for (; value >= 0x80; value >>= 7)
        {
            bytes.Add((byte)(value | 0x80));
        }

        bytes.Add((byte)value);
    }

    public static void WriteList(List<byte> bytes, ReadOnlySpan<int> values)
    {
        Write(bytes, values.Length);
        foreach (int value in values)
        {
            Write(bytes, value);
        }
    }
}
