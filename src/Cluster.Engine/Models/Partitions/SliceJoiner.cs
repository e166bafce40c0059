using System.Runtime.CompilerServices;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work.Memory;
using Successor = Cluster.Engine.Models.LanguageModels.NgramTrie.Successor;

namespace Cluster.Engine.Models.Partitions;

/// <summary>
/// Lays the slices of a language model out as an <see cref="NgramTrie"/>, in memory that one thread reuses. A slice is
/// in depth-first order with successors already in the order of their slots, so a node is written as soon as its
/// context ends.
/// </summary>
/// <param name="wordCount">
/// That of the whole model. Words outside the slices get no probability, as search will not ask for them.
/// </param>
internal sealed unsafe class SliceJoiner(int wordCount)
{
    private const int LookAhead = 8;

    private readonly Block<uint> _unigrams = new(2 * wordCount);

    // By the length of their context: the successors of the contexts that are open, and the nodes that are written.
    private readonly Arena<Successor>[] _open =
    [
        .. Enumerable.Range(0, NgramLevel.MaxOrder + 1).Select(_ => new Arena<Successor>()),
    ];
    private readonly Arena<uint>[] _written =
    [
        .. Enumerable.Range(0, NgramLevel.MaxOrder + 1).Select(_ => new Arena<uint>()),
    ];
    private readonly Arena<int> _words = new();
    private Block<uint> _nodes = new(1 << 10);
    private int _cells;

    /// <summary>The result lasts until the next call.</summary>
    public NgramTrie Join(byte[][] slices)
    {
        _cells = 1;
        _open[0].Count = 0;
        Array.ForEach(_written, nodes => nodes.Count = 0);

        // Room to spare costs nothing until it is touched, and growing would leave the old copy to the collector.
        Reserve(slices.Sum(slice => (long)slice.Length), spare: 2);
        Array.ForEach(slices, Read);
        _unigrams.Span.Clear();
        foreach ((int word, float logProb, uint next) in _open[0].Items)
        {
            (_unigrams[2 * word], _unigrams[(2 * word) + 1]) = (BitConverter.SingleToUInt32Bits(logProb), next);
        }

        NgramTrie trie = NgramTrieBuilder.View(_unigrams, _nodes);
        Array.ForEach(_written, nodes => LinkSuffixes(trie, nodes.Items));
        return trie;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Read(byte[] slice)
    {
        // The back-off of the last n-gram of each length, for the lengths that are open.
        Span<float> backoffs = stackalloc float[NgramLevel.MaxOrder + 1];
        int open = 0;
        fixed (byte* start = slice)
        {
            for (byte* at = start; at < start + slice.Length; )
            {
                (int depth, int word, float logProb, float backoff) = NgramSlice.Read(ref at);
                for (; open > depth; open--)
                {
                    Close(open, backoffs[open]);
                }

                _open[depth].Add() = new Successor(word, logProb, NgramTrie.EmptyContext);
                backoffs[++open] = backoff;
            }
        }

        for (; open > 0; open--)
        {
            Close(open, backoffs[open]);
        }
    }

    /// <summary>Writes the node of the last n-gram of this length, if it is a state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Close(int length, float backoff)
    {
        if (BitConverter.SingleToInt32Bits(backoff) == 0)
        {
            return;
        }

        Span<Successor> successors = _open[length].Items;
        uint slots = successors.Length <= NgramTrie.Window ? (uint)successors.Length : SlotsFor(successors);
        Reserve(NgramTrie.HeaderCells + (3L * slots), spare: 1.5);
        uint* node = _nodes.Pointer + _cells;
        uint* words = node + NgramTrie.HeaderCells;
        (node[0], node[1], node[2]) = (BitConverter.SingleToUInt32Bits(backoff), NgramTrie.EmptyContext, slots);
        uint slot = 0;
        foreach ((int word, float logProb, uint next) in successors)
        {
            for (uint home = NgramTrie.Home(word, slots); slot < home; slot++)
            {
                words[slot] = NgramTrie.NoWord;
            }

            (words[slot], words[slots + (2 * slot)], words[slots + (2 * slot) + 1]) = (
                (uint)word,
                BitConverter.SingleToUInt32Bits(logProb),
                next
            );
            slot++;
        }

        for (; slot < slots; slot++)
        {
            words[slot] = NgramTrie.NoWord;
        }

        ref Successor context = ref _open[length - 1][_open[length - 1].Count - 1];
        context = context with { Next = (uint)_cells };
        _written[length].Add() = (uint)_cells;
        _cells += NgramTrie.HeaderCells + (3 * (int)slots);
        _open[length].Count = 0;
    }

    private uint SlotsFor(Span<Successor> successors)
    {
        Span<int> words = _words.Reset(successors.Length);
        for (int i = 0; i < words.Length; i++)
        {
            words[i] = successors[i].Word;
        }

        return NgramTrieBuilder.SlotsFor(words);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(long cells, double spare)
    {
        if (_cells + cells + NgramTrie.Window > _nodes.Length)
        {
            var larger = new Block<uint>(checked((int)((_cells + cells + NgramTrie.Window) * spare)));
            _nodes.Span[.._cells].CopyTo(larger.Span);
            _nodes = larger;
        }
    }

    /// <summary>
    /// Gives each successor of these nodes the state of its longest suffix. Shorter contexts must be done.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LinkSuffixes(NgramTrie trie, ReadOnlySpan<uint> states)
    {
        uint* nodes = _nodes.Pointer;
        for (int i = 0; i < states.Length; i++)
        {
            trie.Prefetch(states[Math.Min(i + (2 * LookAhead), states.Length - 1)]);
            trie.Prefetch(nodes[states[Math.Min(i + LookAhead, states.Length - 1)] + 1]);
            uint* node = nodes + states[i];
            uint* words = node + NgramTrie.HeaderCells;
            for (uint slot = 0, slots = node[2]; slot < slots; slot++)
            {
                if (words[slot] != NgramTrie.NoWord)
                {
                    uint shorter = node[1];
                    trie.Score(ref shorter, (int)words[slot]);
                    uint* next = words + slots + (2 * slot) + 1;
                    *(*next == NgramTrie.EmptyContext ? next : nodes + *next + 1) = shorter;
                }
            }
        }
    }
}
