namespace Cluster.Engine.Work.Memory;

/// <summary>A list that grows by whole <see cref="Block{T}"/>s, and so never copies what it holds.</summary>
internal sealed class BlockList<T>(int pageLength, IBlockArea? area)
    where T : unmanaged
{
    private readonly List<Block<T>> _pages = [];
    private Block<T> _last;
    private int _used;

    public int Count { get; private set; }

    public ref T this[int index] => ref _pages[index / pageLength][index % pageLength];

    public void Add(in T item)
    {
        if (_used == _last.Length)
        {
            _pages.Add(_last = new Block<T>(pageLength, area));
            _used = 0;
        }

        _last[_used++] = item;
        Count = checked(Count + 1);
    }

    /// <summary>Copies the items to the start of <paramref name="destination"/>, and empties the list.</summary>
    public void MoveTo(Span<T> destination)
    {
        for (int page = 0, start = 0; start < Count; page++, start += pageLength)
        {
            _pages[page].Span[..Math.Min(pageLength, Count - start)].CopyTo(destination[start..]);
        }

        _pages.Clear();
        (_last, _used, Count) = (default, 0, 0);
    }
}
