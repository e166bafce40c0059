using System.Runtime.InteropServices;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Stack;

/// <summary>
/// The hypotheses that compete in one step, by their score plus the estimate for what remains. It keeps those within
/// a margin of the best, up to a number, of which only some may share a key. Ties go to the older.
/// </summary>
internal sealed class Agenda<T>
    where T : unmanaged
{
    private readonly Arena<ulong> _order = new();
    private readonly Dictionary<ulong, int> _perKey = [];
    private Arena<Entry> _entries = new();
    private Arena<Entry> _spare = new();
    private float _width;
    private int _capacity;
    private int _keyLimit;

    /// <summary>A hypothesis that ranks lower will not be kept.</summary>
    public float Threshold { get; private set; }

    public void Start(float width, int capacity, int keyLimit)
    {
        (_width, _capacity, _keyLimit) = (width, capacity, keyLimit);
        _entries.Count = 0;
        Threshold = float.NegativeInfinity;
    }

    /// <summary>Adds a hypothesis that reaches the <see cref="Threshold"/>.</summary>
    public void Add(float rank, ulong key, in T item)
    {
        _entries.Add() = new Entry(rank, key, item);
        Threshold = Math.Max(Threshold, rank - _width);
        if (_entries.Count >= 3 * _capacity)
        {
            Prune();
        }
    }

    /// <summary>The hypotheses that are kept, best first. They last until the next addition.</summary>
    public ReadOnlySpan<Entry> Prune()
    {
        _order.Count = _spare.Count = 0;
        for (int index = 0; index < _entries.Count; index++)
        {
            if (_entries[index].Rank >= Threshold)
            {
                // The bits of a float, arranged so that a higher rank is a lower number.
                int bits = BitConverter.SingleToInt32Bits(_entries[index].Rank);
                _order.Add() = ((ulong)(uint)(bits < 0 ? bits : int.MaxValue - bits) << 32) | (uint)index;
            }
        }

        _order.Items.Sort();
        _perKey.Clear();
        foreach (ulong sorted in _order.Items)
        {
            ref Entry entry = ref _entries[(int)(uint)sorted];
            if (
                _keyLimit >= _capacity
                || ++CollectionsMarshal.GetValueRefOrAddDefault(_perKey, entry.Key, out _) <= _keyLimit
            )
            {
                _spare.Add() = entry;
                if (_spare.Count == _capacity)
                {
                    Threshold = entry.Rank;
                    break;
                }
            }
        }

        (_entries, _spare) = (_spare, _entries);
        return _entries.Items;
    }

    internal readonly record struct Entry(float Rank, ulong Key, T Item);
}
