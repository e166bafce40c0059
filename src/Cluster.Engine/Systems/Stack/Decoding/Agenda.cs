using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Stack.Decoding;

/// <summary>
/// The beam of one search step: the hypotheses that compete by their score plus the estimate for what remains. It
/// prunes by threshold, keeping only those within a margin of the best, and by histogram, keeping only so many. It can
/// also limit how many share a key, so that near duplicates do not crowd out the rest. Ties go to the older hypothesis.
/// </summary>
internal sealed class Agenda<T>
    where T : unmanaged
{
    // Sorting is put off until there are this many times as many hypotheses as will be kept.
    private const int OverfillFactor = 3;

    private readonly Arena<ulong> _sortKeys = new();
    private readonly Dictionary<ulong, int> _countByKey = [];
    private Arena<Entry> _entries = new();
    private Arena<Entry> _survivors = new();
    private float _margin;
    private int _capacity;
    private int _mostPerKey;

    /// <summary>A hypothesis that scores lower will not be kept. It only rises during a step.</summary>
    public float Threshold { get; private set; }

    /// <summary>Empties the agenda for a new step.</summary>
    public void Start(float margin, int capacity, int mostPerKey = int.MaxValue)
    {
        _margin = margin;
        _capacity = capacity;
        _mostPerKey = mostPerKey;
        _entries.Count = 0;
        Threshold = float.NegativeInfinity;
    }

    /// <summary>Adds a hypothesis, which the caller has found to reach the <see cref="Threshold"/>.</summary>
    public void Add(float score, ulong key, in T item)
    {
        _entries.Add() = new Entry(score, key, item);
        Threshold = Math.Max(Threshold, score - _margin);
        if (_entries.Count >= OverfillFactor * _capacity)
        {
            Prune();
        }
    }

    /// <summary>Returns the hypotheses that are kept, best first. They last until the next addition.</summary>
    public ReadOnlySpan<Entry> Prune()
    {
        _sortKeys.Count = 0;
        for (int index = 0; index < _entries.Count; index++)
        {
            if (_entries[index].Score >= Threshold)
            {
                _sortKeys.Add() = SortKey(_entries[index].Score, index);
            }
        }

        _sortKeys.Items.Sort();
        _survivors.Count = 0;
        _countByKey.Clear();
        foreach (ulong sortKey in _sortKeys.Items)
        {
            ref Entry entry = ref _entries[IndexIn(sortKey)];
            if (!TryCountKey(entry.Key))
            {
                continue;
            }

            _survivors.Add() = entry;
            if (_survivors.Count == _capacity)
            {
                Threshold = entry.Score;
                break;
            }
        }

        (_entries, _survivors) = (_survivors, _entries);
        return _entries.Items;
    }

    /// <summary>
    /// Packs a score above an index, so that sorting plain integers puts higher scores first and then lower indexes.
    /// The bits of a negative float already grow as it falls, and those of a positive one are reversed to come first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong SortKey(float score, int index)
    {
        int bits = BitConverter.SingleToInt32Bits(score);
        uint descending = (uint)(bits < 0 ? bits : int.MaxValue - bits);
        return ((ulong)descending << 32) | (uint)index;
    }

    private static int IndexIn(ulong sortKey) => (int)(uint)sortKey;

    /// <summary>Counts one more hypothesis with a key, and returns whether the key has room for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryCountKey(ulong key)
    {
        if (_mostPerKey >= _capacity)
        {
            return true;
        }

        ref int count = ref CollectionsMarshal.GetValueRefOrAddDefault(_countByKey, key, out _);
        count++;
        return count <= _mostPerKey;
    }

    internal readonly record struct Entry(float Score, ulong Key, T Item);
}
