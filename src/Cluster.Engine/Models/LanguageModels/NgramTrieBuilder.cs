using System.Runtime.InteropServices;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;
using static Cluster.Engine.Models.LanguageModels.NgramTrie;

namespace Cluster.Engine.Models.LanguageModels;

/// <summary>
/// Lays a model's n-grams out as an <see cref="NgramTrie"/>. It first gives every context's node its place and size,
/// and then writes the nodes, shortest contexts first. Each n-gram needs the state of its longest suffix that has a
/// node. That is found by querying the part of the trie that is already written, so a model whose pruning left gaps
/// needs no special case.
/// </summary>
internal sealed class NgramTrieBuilder
{
    private const int ContextsPerShare = 1 << 12;

    /// <summary>A node whose words do not fit grows by one slot in this many, and one more.</summary>
    private const uint GrowthDivisor = 8;

    private readonly NgramLevel[] _levels;
    private readonly LevelLayout[] _layouts;
    private readonly Block<uint> _unigrams;
    private readonly Block<uint> _nodes;
    private readonly NgramTrie _trie;

    private NgramTrieBuilder(NgramLevel[] levels, WorkContext work)
    {
        _levels = levels;
        _layouts = new LevelLayout[levels.Length];

        // No node may start at the offset that stands for the empty context.
        long cellCount = EmptyContext + 1;
        for (int level = 0; level + 1 < levels.Length; level++)
        {
            _layouts[level] = PlaceNodes(levels[level], levels[level + 1], ref cellCount, work);
        }

        // The longest n-grams are nobody's context, so none of them has a node.
        _layouts[^1] = new LevelLayout(default, work.Allocate<uint>(levels[^1].Count), SlotCounts: default);
        _unigrams = work.Allocate<uint>(EntryCells * levels[0].Count);

        // A lookup in the last node may read a whole window.
        _nodes = work.Allocate<uint>((int)cellCount + Window);
        _trie = View(_unigrams, _nodes);
    }

    public static NgramTrieCells Build(NgramLevel[] levels, WorkContext work)
    {
        var builder = new NgramTrieBuilder(levels, work);
        builder.WriteUnigrams();
        for (int level = 0; level + 1 < levels.Length; level++)
        {
            builder.WriteNodes(level, work);
        }

        return new NgramTrieCells(builder._unigrams, builder._nodes);
    }

    /// <summary>A trie that reads these cells. The caller must keep the blocks alive while it is used.</summary>
    public static unsafe NgramTrie View(Block<uint> unigrams, Block<uint> nodes) =>
        new(unigrams.Pointer, nodes.Pointer, unigrams.Length / EntryCells);

    /// <summary>A number of slots that keeps each of these words in its window. They must be sorted by hash.</summary>
    public static uint SlotsFor(ReadOnlySpan<int> words)
    {
        uint slots = (uint)words.Length;
        while (!FitInWindows(words, slots))
        {
            slots += (slots / GrowthDivisor) + 1;
        }

        return slots;
    }

    /// <summary>Tries giving each word in turn the first free slot from its home on.</summary>
    private static bool FitInWindows(ReadOnlySpan<int> words, uint slots)
    {
        uint firstFree = 0;
        foreach (int word in words)
        {
            uint home = HomeSlot(word, slots);
            uint slot = Math.Max(firstFree, home);
            if (slot - home >= Window)
            {
                return false;
            }

            firstFree = slot + 1;
        }

        return true;
    }

    /// <summary>Places one level's nodes from <paramref name="cellCount"/> on, and moves that past them.</summary>
    private static LevelLayout PlaceNodes(
        NgramLevel contexts,
        NgramLevel successors,
        ref long cellCount,
        WorkContext work
    )
    {
        var layout = new LevelLayout(
            GroupByContext(successors, contexts.Count, work),
            States: work.Allocate<uint>(contexts.Count),
            SlotCounts: work.Allocate<uint>(contexts.Count)
        );
        for (int context = 0; context < contexts.Count; context++)
        {
            Span<int> ownSuccessors = layout.Successors.Of(context);

            // Comparing the bits makes minus zero count as a back-off.
            bool hasBackoff = BitConverter.SingleToInt32Bits(contexts.Backoff[context]) != 0;
            if (ownSuccessors.Length > 0 || hasBackoff)
            {
                uint slots = ArrangeSlots(ownSuccessors, successors.Word);
                layout.States[context] = (uint)cellCount;
                layout.SlotCounts[context] = slots;
                cellCount += HeaderCells + ((long)CellsPerSlot * slots);
            }
        }

        if (cellCount > Array.MaxLength - Window)
        {
            throw new MtcException("The language model would exceed 8 GiB. Use less text or a lower order.");
        }

        return layout;
    }

    /// <summary>A stable counting sort of a level's n-grams by their contexts.</summary>
    private static SuccessorLists GroupByContext(NgramLevel successors, int contextCount, WorkContext work)
    {
        Block<int> starts = work.Allocate<int>(contextCount + 1);
        Block<int> ngrams = work.Allocate<int>(successors.Count);
        foreach (int context in successors.Context)
        {
            starts[context]++;
        }

        // Each element first becomes the end of its list, and moves back to the start as the list is filled.
        for (int context = 0; context < contextCount; context++)
        {
            starts[context + 1] += starts[context];
        }

        for (int ngram = successors.Count - 1; ngram >= 0; ngram--)
        {
            ref int start = ref starts[successors.Context[ngram]];
            start--;
            ngrams[start] = ngram;
        }

        return new SuccessorLists(starts, ngrams);
    }

    /// <summary>Puts a context's successors in the order of their slots, and returns the number of slots.</summary>
    private static uint ArrangeSlots(Span<int> successors, Block<int> wordOf)
    {
        if (successors.Length <= Window)
        {
            // One window covers them all, so any order will do.
            return (uint)successors.Length;
        }

        // Homes in the largest possible node are in the same order as those in a node of any size.
        Span<uint> homes = new uint[successors.Length];
        for (int i = 0; i < successors.Length; i++)
        {
            homes[i] = HomeSlot(wordOf[successors[i]], slots: uint.MaxValue);
        }

        homes.Sort(successors);

        // The homes are no longer needed, so their array is reused.
        Span<int> words = MemoryMarshal.Cast<uint, int>(homes);
        for (int i = 0; i < successors.Length; i++)
        {
            words[i] = wordOf[successors[i]];
        }

        return SlotsFor(words);
    }

    private void WriteUnigrams()
    {
        for (int word = 0; word < _levels[0].Count; word++)
        {
            int entry = EntryCells * word;
            _unigrams[entry + LogProbCell] = BitConverter.SingleToUInt32Bits(_levels[0].LogProb[word]);
            _unigrams[entry + NextStateCell] = _layouts[0].States[word];
        }
    }

    private void WriteNodes(int level, WorkContext work)
    {
        int contextCount = _levels[level].Count;
        int shares = (contextCount + ContextsPerShare - 1) / ContextsPerShare;
        work.For(shares, share =>
        {
            int end = Math.Min(contextCount, (share + 1) * ContextsPerShare);
            for (int context = share * ContextsPerShare; context < end; context++)
            {
                if (_layouts[level].States[context] != EmptyContext)
                {
                    WriteNode(level, context);
                }
            }
        });
    }

    /// <summary>
    /// Writes a context's node, except for its shorter state. That was set when the context was written as a successor,
    /// or is the empty context if it is one word long.
    /// </summary>
    private void WriteNode(int level, int context)
    {
        LevelLayout layout = _layouts[level];
        NgramLevel successors = _levels[level + 1];
        Block<uint> successorStates = _layouts[level + 1].States;
        float backoff = _levels[level].Backoff[context];
        uint slots = layout.SlotCounts[context];

        Span<uint> node = _nodes.Span.Slice((int)layout.States[context], HeaderCells + (CellsPerSlot * (int)slots));
        Span<uint> words = node.Slice(HeaderCells, (int)slots);
        Span<uint> entries = node[(HeaderCells + (int)slots)..];
        node[BackoffCell] = BitConverter.SingleToUInt32Bits(backoff);
        node[SlotCountCell] = slots;
        words.Fill(NoWord);

        int slot = -1;
        foreach (int successor in layout.Successors.Of(context))
        {
            // Scoring the word after the shorter context leads to the state of the successor's longest suffix.
            int word = successors.Word[successor];
            uint suffixState = node[ShorterStateCell];
            float backedOffLogProb = backoff + _trie.Score(ref suffixState, word);

            uint ownState = successorStates[successor];
            bool hasOwnNode = ownState != EmptyContext;
            if (hasOwnNode)
            {
                _nodes[(int)ownState + ShorterStateCell] = suffixState;
            }

            // An n-gram that is only the prefix of longer ones gets the probability that backing off would give it.
            float listedLogProb = successors.LogProb[successor];
            float logProb = float.IsNaN(listedLogProb) ? backedOffLogProb : listedLogProb;

            slot = Math.Max(slot + 1, (int)HomeSlot(word, slots));
            words[slot] = (uint)word;
            entries[(EntryCells * slot) + LogProbCell] = BitConverter.SingleToUInt32Bits(logProb);
            entries[(EntryCells * slot) + NextStateCell] = hasOwnNode ? ownState : suffixState;
        }
    }

    /// <summary>For each context of a level, the n-grams of the next level that extend it.</summary>
    private readonly struct SuccessorLists(Block<int> starts, Block<int> ngrams)
    {
        public Span<int> Of(int context) => ngrams.Span[starts[context]..starts[context + 1]];
    }

    /// <summary>Where the nodes of one level's n-grams go.</summary>
    /// <param name="Successors">What each node lists.</param>
    /// <param name="States">The offset of each n-gram's node, or the empty context if it needs none.</param>
    /// <param name="SlotCounts">The size of each node.</param>
    private sealed record LevelLayout(SuccessorLists Successors, Block<uint> States, Block<uint> SlotCounts);
}
