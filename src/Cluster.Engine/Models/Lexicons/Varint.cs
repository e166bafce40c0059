using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cluster.Engine.Models.Lexicons;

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

    /// <summary>Returns the number of bytes written, at most five.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Write(Span<byte> bytes, int value)
    {
        int length = 0;
        for (; value >= 0x80; value >>= 7)
        {
            bytes[length++] = (byte)(value | 0x80);
        }

        bytes[length] = (byte)value;
        return length + 1;
    }

    public static void Write(List<byte> bytes, int value)
    {
        int start = bytes.Count;
        CollectionsMarshal.SetCount(bytes, start + 5);
        CollectionsMarshal.SetCount(bytes, start + Write(CollectionsMarshal.AsSpan(bytes)[start..], value));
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
