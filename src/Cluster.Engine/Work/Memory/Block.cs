using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cluster.Engine.Work.Memory;

/// <summary>
/// An array that never moves, for data that grows with a corpus. It is on the managed heap, or
/// in an <see cref="IBlockArea"/>, which must then outlive it. Code that uses one need not know which.
/// </summary>
internal readonly unsafe struct Block<T>
    where T : unmanaged
{
    // The pinned array of a block on the managed heap, which the pointer alone would not keep alive.
    private readonly object? _owner;

    /// <summary>Makes a block of zeros.</summary>
    public Block(int length, IBlockArea? area = null)
    {
        Length = length;
        if (area is null)
        {
            T[] array = GC.AllocateArray<T>(length, pinned: true);
            _owner = array;
            Pointer = (T*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(array));
        }
        else
        {
            Pointer = (T*)area.Allocate((long)length * sizeof(T));
        }
    }

    public int Length { get; }

    /// <summary>Valid only while a copy of this block is reachable.</summary>
    public T* Pointer { get; }

    public Span<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var span = new Span<T>(Pointer, Length);
            GC.KeepAlive(_owner);
            return span;
        }
    }

    public ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Span[index];
    }

    public static Block<T> Copy(ReadOnlySpan<T> items, IBlockArea? area = null)
    {
        var block = new Block<T>(items.Length, area);
        items.CopyTo(block.Span);
        return block;
    }

    public Span<T>.Enumerator GetEnumerator() => Span.GetEnumerator();
}
