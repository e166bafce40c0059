using System.Runtime.CompilerServices;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work.Memory;
using Successor = Cluster.Engine.Models.LanguageModels.NgramTrie.Successor;

namespace Cluster.Engine.Models.Partitions;

/// <summary>
/// Lays the <see cref="NgramSlice"/>s that a worker fetched out as one <see cref="NgramTrie"/>, in memory that one
/// thread reuses, so that search runs on them as on a whole model. A slice is in depth-first order with successors
/// already in the order of their slots, so the first pass writes each context's node as soon as its last successor has
/// been read. A second pass, from short contexts to long, links each n-gram to the state of its suffix.
/// </summary>
/// <param name="wordCount">
/// That of the whole model. Words outside the slices get no probability, as search will not ask for them.
/// </param>
internal sealed unsafe class SliceJoiner(int wordCount)
{
    private const int InitialCells = 1 << 10;
    private const int PrefetchDistance = 8;

    // Room to spare costs nothing until it is touched, while growing leaves the old copy to the collector.
    private const double CellsPerSliceByte = 2;
    private const double GrowthFactor = 1.5;

    private readonly Block<uint> _unigrams = new(NgramTrie.EntryCells * wordCount);

    // By the length of the context: the successors so far of the context that is being read.
    private readonly Arena<Successor>[] _openSuccessors = ArenaForEachLength<Successor>();

    // By the length of the context: the states whose nodes are written.
    private readonly Arena<uint>[] _writtenStates = ArenaForEachLength<uint>();
    private readonly Arena<int> _successorWords = new();
    private Block<uint> _nodes = new(InitialCells);
    private int _usedCells;

    /// <summary>The result lasts until the next call.</summary>
    public NgramTrie Join(byte[][] slices)
    {
        // A state is its node's first cell, and cell 0 is taken by the empty context.
        _usedCells = 1;
        _openSuccessors[0].Count = 0;
        foreach (Arena<uint> states in _writtenStates)
        {
            states.Count = 0;
        }

        Reserve(slices.Sum(slice => (long)slice.Length), CellsPerSliceByte);
        foreach (byte[] slice in slices)
        {
            WriteNodes(slice);
        }

        WriteUnigrams();
        NgramTrie trie = NgramTrieBuilder.View(_unigrams, _nodes);
        foreach (Arena<uint> states in _writtenStates)
        {
            LinkSuffixes(trie, states.Items);
        }

        return trie;
    }

    private static Arena<T>[] ArenaForEachLength<T>()
        where T : unmanaged => [.. Enumerable.Range(0, NgramLevel.MaxOrder + 1).Select(_ => new Arena<T>())];

    /// <summary>Fills a node's table of words, and the entries that follow it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FillSlots(uint* words, uint slots, Span<Successor> successors)
    {
        uint slot = 0;
        foreach ((int word, float logProb, uint nextState) in successors)
        {
            for (uint home = NgramTrie.HomeSlot(word, slots); slot < home; slot++)
            {
                words[slot] = NgramTrie.NoWord;
            }

            words[slot] = (uint)word;
            uint* entry = words + slots + (NgramTrie.EntryCells * slot);
            entry[NgramTrie.LogProbCell] = BitConverter.SingleToUInt32Bits(logProb);
            entry[NgramTrie.NextStateCell] = nextState;
            slot++;
        }

        for (; slot < slots; slot++)
        {
            words[slot] = NgramTrie.NoWord;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteNodes(byte[] slice)
    {
        // The last n-gram of each length up to this one is a context that may still get successors.
        int longestOpen = 0;
        Span<float> backoffs = stackalloc float[NgramLevel.MaxOrder + 1];
        fixed (byte* start = slice)
        {
            byte* at = start;
            while (at < start + slice.Length)
            {
                NgramSlice.Ngram ngram = NgramSlice.Read(ref at);
                for (; longestOpen > ngram.ContextLength; longestOpen--)
                {
                    CloseContext(longestOpen, backoffs[longestOpen]);
                }

                _openSuccessors[ngram.ContextLength].Add() = new Successor(
                    ngram.Word,
                    ngram.LogProb,
                    NgramTrie.EmptyContext
                );
                longestOpen++;
                backoffs[longestOpen] = ngram.Backoff;
            }
        }

        for (; longestOpen > 0; longestOpen--)
        {
            CloseContext(longestOpen, backoffs[longestOpen]);
        }
    }

    /// <summary>Writes the node of the last n-gram of this length, if it is a state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CloseContext(int length, float backoff)
    {
        if (!NgramSlice.IsState(backoff))
        {
            return;
        }

        Span<Successor> successors = _openSuccessors[length].Items;
        uint slots = successors.Length <= NgramTrie.Window ? (uint)successors.Length : SlotsFor(successors);
        int nodeCells = NgramTrie.HeaderCells + (NgramTrie.CellsPerSlot * (int)slots);
        Reserve(nodeCells, GrowthFactor);
        uint state = (uint)_usedCells;
        _usedCells += nodeCells;

        uint* node = _nodes.Pointer + state;
        node[NgramTrie.BackoffCell] = BitConverter.SingleToUInt32Bits(backoff);
        node[NgramTrie.ShorterStateCell] = NgramTrie.EmptyContext;
        node[NgramTrie.SlotCountCell] = slots;
        FillSlots(node + NgramTrie.HeaderCells, slots, successors);

        // The n-gram itself is the latest successor of its own context, and leads to the new node.
        Arena<Successor> siblings = _openSuccessors[length - 1];
        ref Successor ngram = ref siblings[siblings.Count - 1];
        ngram = ngram with { NextState = state };
        _writtenStates[length].Add() = state;
        _openSuccessors[length].Count = 0;
    }

    private void WriteUnigrams()
    {
        _unigrams.Span.Clear();
        foreach ((int word, float logProb, uint nextState) in _openSuccessors[0].Items)
        {
            int entry = NgramTrie.EntryCells * word;
            _unigrams[entry + NgramTrie.LogProbCell] = BitConverter.SingleToUInt32Bits(logProb);
            _unigrams[entry + NgramTrie.NextStateCell] = nextState;
        }
    }

    private uint SlotsFor(Span<Successor> successors)
    {
        Span<int> words = _successorWords.Reset(successors.Length);
        for (int i = 0; i < words.Length; i++)
        {
            words[i] = successors[i].Word;
        }

        return NgramTrieBuilder.SlotsFor(words);
    }

    /// <summary>Makes room for more cells, and for the window that a lookup reads past the last node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(long cells, double growthFactor)
    {
        long needed = _usedCells + cells + NgramTrie.Window;
        if (needed > _nodes.Length)
        {
            var larger = new Block<uint>(checked((int)(needed * growthFactor)));
            _nodes.Span[.._usedCells].CopyTo(larger.Span);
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
        int last = states.Length - 1;
        for (int i = 0; i < states.Length; i++)
        {
            // A node is fetched well ahead, so that it can in turn say which shorter node to fetch.
            trie.Prefetch(states[Math.Min(i + (2 * PrefetchDistance), last)]);
            trie.Prefetch(nodes[states[Math.Min(i + PrefetchDistance, last)] + NgramTrie.ShorterStateCell]);
            uint* node = nodes + states[i];
            uint* words = node + NgramTrie.HeaderCells;
            uint slots = node[NgramTrie.SlotCountCell];
            for (uint slot = 0; slot < slots; slot++)
            {
                if (words[slot] == NgramTrie.NoWord)
                {
                    continue;
                }

                uint suffixState = node[NgramTrie.ShorterStateCell];
                trie.Score(ref suffixState, (int)words[slot]);

                // An n-gram with no node of its own leads to its suffix's state, and one with a node backs off to it.
                uint* nextState = words + slots + (NgramTrie.EntryCells * slot) + NgramTrie.NextStateCell;
                if (*nextState == NgramTrie.EmptyContext)
                {
                    *nextState = suffixState;
                }
                else
                {
                    nodes[*nextState + NgramTrie.ShorterStateCell] = suffixState;
                }
            }
        }
    }
}
