using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cluster.Engine.Models.Lexicons;

/// <summary>
/// Non-negative integers in as few bytes as they need. Each byte holds seven bits of the value, lowest first, and its
/// top bit says that another byte follows. A list of them starts with its length.
/// </summary>
internal static class Varint
{
    private const int BitsPerByte = 7;
    private const int ValueMask = 0x7F;
    private const int MoreFlag = 0x80;
    private const int MaxBytes = 5;

    /// <summary>Reads one, and moves the pointer past it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe int Read(ref byte* at)
    {
        int value = *at & ValueMask;
        for (int shift = BitsPerByte; *at >= MoreFlag; shift += BitsPerByte)
        {
            at++;
            value |= (*at & ValueMask) << shift;
        }

        at++;
        return value;
    }

    /// <summary>Moves the pointer past a list, and returns the list's length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe int SkipList(ref byte* at)
    {
        int length = Read(ref at);
        for (int i = 0; i < length; i++)
        {
            Read(ref at);
        }

        return length;
    }

    /// <summary>Writes one, and returns the number of bytes written, which is at most five.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Write(Span<byte> bytes, int value)
    {
        int length = 0;
        while (value >= MoreFlag)
        {
            bytes[length] = (byte)(value | MoreFlag);
            length++;
            value >>= BitsPerByte;
        }

        bytes[length] = (byte)value;
        return length + 1;
    }

    public static void Write(List<byte> bytes, int value)
    {
        int start = bytes.Count;
        CollectionsMarshal.SetCount(bytes, start + MaxBytes);
        int written = Write(CollectionsMarshal.AsSpan(bytes)[start..], value);
        CollectionsMarshal.SetCount(bytes, start + written);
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
