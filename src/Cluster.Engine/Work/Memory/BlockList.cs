namespace Cluster.Engine.Work.Memory;

/// <summary>A list that grows by whole <see cref="Block{T}"/>s, and so never copies what it holds.</summary>
internal sealed class BlockList<T>(int pageLength, IBlockArea? area)
    where T : unmanaged
{
    private readonly List<Block<T>> _pages = [];
    private Block<T> _last;
    private int _usedOfLast;

    public int Count { get; private set; }

    public ref T this[int index] => ref _pages[index / pageLength][index % pageLength];

    public void Add(in T item)
    {
        if (_usedOfLast == _last.Length)
        {
            _last = new Block<T>(pageLength, area);
            _pages.Add(_last);
            _usedOfLast = 0;
        }

        _last[_usedOfLast] = item;
        _usedOfLast++;
        Count = checked(Count + 1);
    }

    /// <summary>Copies the items to the start of <paramref name="destination"/>, and empties the list.</summary>
    public void MoveTo(Span<T> destination)
    {
        for (int page = 0; page < _pages.Count; page++)
        {
            int start = page * pageLength;
            int length = Math.Min(pageLength, Count - start);
            _pages[page].Span[..length].CopyTo(destination[start..]);
        }

        _pages.Clear();
        _last = default;
        _usedOfLast = 0;
        Count = 0;
    }
}
