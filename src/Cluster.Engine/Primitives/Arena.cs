using System.Runtime.CompilerServices;

namespace Cluster.Engine.Primitives;

/// <summary>
/// A growing array of structs that one thread owns and reuses. A reference into it lasts until the next addition.
/// </summary>
internal sealed class Arena<T>
    where T : unmanaged
{
    private T[] _items = new T[64];

    /// <summary>Setting it lower drops the last items.</summary>
    public int Count { get; set; }

    public Span<T> Items => _items.AsSpan(0, Count);

    public ref T this[int index] => ref _items[index];

    /// <summary>A new last item, which holds whatever was there before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T Add()
    {
        if (Count == _items.Length)
        {
            Grow(1);
        }

        return ref _items[Count++];
    }

    public Span<T> Add(int count)
    {
        if (Count + count > _items.Length)
        {
            Grow(count);
        }

        Count += count;
        return _items.AsSpan(Count - count, count);
    }

    /// <summary>Makes the arena exactly this long, and returns its items, which are not cleared.</summary>
    public Span<T> Reset(int count)
    {
        Count = 0;
        return Add(count);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Grow(int extra) => Array.Resize(ref _items, Math.Max(2 * _items.Length, Count + extra));
}
