using System.Runtime.InteropServices;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Models.LanguageModels;

/// <summary>
/// Lays n-grams out as an <see cref="NgramTrie"/>, shortest first. The part built so far is itself queried for each
/// n-gram's longest useful suffix, so models whose pruning left gaps need no special case.
/// </summary>
internal static unsafe class NgramTrieBuilder
{
    private const int ContextsPerShare = 1 << 12;

    /// <summary>Returns the unigram cells and the node cells.</summary>
    public static (Block<uint> Unigrams, Block<uint> Nodes) Build(NgramLevel[] levels, WorkContext work)
    {
        long cells = 1;
        var layouts = new Layout[levels.Length];
        for (int n = 0; n + 1 < levels.Length; n++)
        {
            layouts[n] = Plan(levels[n], levels[n + 1], ref cells, work);
        }

        layouts[^1] = new Layout(default, default, work.Allocate<uint>(levels[^1].Count), default);
        Block<uint> unigrams = work.Allocate<uint>(2 * levels[0].Count);
        Block<uint> nodes = work.Allocate<uint>((int)cells + NgramTrie.Window);
        for (int word = 0; word < levels[0].Count; word++)
        {
            unigrams[2 * word] = BitConverter.SingleToUInt32Bits(levels[0].LogProb[word]);
            unigrams[(2 * word) + 1] = layouts[0].Node[word];
        }

        NgramTrie trie = View(unigrams, nodes);
        for (int n = 0; n + 1 < levels.Length; n++)
        {
            int contexts = levels[n].Count;
            work.For((contexts + ContextsPerShare - 1) / ContextsPerShare, share =>
            {
                for (
                    int context = share * ContextsPerShare;
                    context < Math.Min(contexts, (share + 1) * ContextsPerShare);
                    context++
                )
                {
                    if (layouts[n].Node[context] != NgramTrie.EmptyContext)
                    {
                        Fill(
                            nodes,
                            trie,
                            levels[n].Backoff[context],
                            layouts[n],
                            context,
                            levels[n + 1],
                            layouts[n + 1].Node
                        );
                    }
                }
            });
        }

        return (unigrams, nodes);
    }

    public static NgramTrie View(Block<uint> unigrams, Block<uint> nodes) =>
        new(unigrams.Pointer, nodes.Pointer, unigrams.Length / 2);

    /// <summary>A size at which placing words that are sorted by hash, in that order, keeps each in its window.</summary>
    public static uint SlotsFor(ReadOnlySpan<int> words)
    {
        for (uint slots = (uint)words.Length; ; slots += (slots / 8) + 1)
        {
            int placed = 0;
            for (uint free = 0; placed < words.Length; placed++)
            {
                uint home = NgramTrie.Home(words[placed], slots);
                free = Math.Max(free, home) + 1;
                if (free - home > NgramTrie.Window)
                {
                    break;
                }
            }

            if (placed == words.Length)
            {
                return slots;
            }
        }
    }

    private static Layout Plan(NgramLevel contexts, NgramLevel successors, ref long cells, WorkContext work)
    {
        var layout = new Layout(
            work.Allocate<int>(contexts.Count + 1),
            work.Allocate<int>(successors.Count),
            work.Allocate<uint>(contexts.Count),
            work.Allocate<uint>(contexts.Count)
        );
        foreach (int context in successors.Context)
        {
            layout.FirstChild[context]++;
        }

        for (int context = 0; context < contexts.Count; context++)
        {
            layout.FirstChild[context + 1] += layout.FirstChild[context];
        }

        for (int child = successors.Count - 1; child >= 0; child--)
        {
            layout.Children[--layout.FirstChild[successors.Context[child]]] = child;
        }

        for (int context = 0; context < contexts.Count; context++)
        {
            Span<int> children = layout.ChildrenOf(context);
            if (children.Length > 0 || BitConverter.SingleToInt32Bits(contexts.Backoff[context]) != 0)
            {
                layout.Node[context] = (uint)cells;
                layout.Slots[context] = ChooseSlots(children, successors.Word);
                cells += NgramTrie.HeaderCells + (3L * layout.Slots[context]);
            }
        }

        return cells <= Array.MaxLength - NgramTrie.Window
            ? layout
            : throw new MtcException("The language model would exceed 8 GiB. Use less text or a lower order.");
    }

    /// <summary>Sorts the children by hash, and returns the size of their node.</summary>
    private static uint ChooseSlots(Span<int> children, Block<int> words)
    {
        if (children.Length <= NgramTrie.Window)
        {
            return (uint)children.Length;
        }

        uint[] hashes = new uint[children.Length];
        for (int i = 0; i < hashes.Length; i++)
        {
            hashes[i] = NgramTrie.Home(words[children[i]], uint.MaxValue);
        }

        hashes.AsSpan().Sort(children);
        for (int i = 0; i < hashes.Length; i++)
        {
            hashes[i] = (uint)words[children[i]];
        }

        return SlotsFor(MemoryMarshal.Cast<uint, int>(hashes));
    }

    private static void Fill(
        Block<uint> nodes,
        NgramTrie trie,
        float backoff,
        Layout layout,
        int context,
        NgramLevel successors,
        Block<uint> successorNodes
    )
    {
        uint slots = layout.Slots[context];
        Span<uint> node = nodes.Span.Slice((int)layout.Node[context], NgramTrie.HeaderCells + (3 * (int)slots));
        node[0] = BitConverter.SingleToUInt32Bits(backoff);
        node[2] = slots;
        node.Slice(NgramTrie.HeaderCells, (int)slots).Fill(NgramTrie.NoWord);
        int slot = -1;
        foreach (int child in layout.ChildrenOf(context))
        {
            int word = successors.Word[child];
            uint shorter = node[1];
            float backedOff = backoff + trie.Score(ref shorter, word);
            uint own = successorNodes[child];
            if (own != NgramTrie.EmptyContext)
            {
                nodes[(int)own + 1] = shorter;
            }

            slot = Math.Max(slot + 1, (int)NgramTrie.Home(word, slots));
            Span<uint> entry = node[(NgramTrie.HeaderCells + (int)slots + (2 * slot))..];
            node[NgramTrie.HeaderCells + slot] = (uint)word;
            entry[0] = BitConverter.SingleToUInt32Bits(
                float.IsNaN(successors.LogProb[child]) ? backedOff : successors.LogProb[child]
            );
            entry[1] = own != NgramTrie.EmptyContext ? own : shorter;
        }
    }

    /// <summary>For each n-gram of a level: its successors, its node (0 if it needs none) and the node's slots.</summary>
    private sealed record Layout(Block<int> FirstChild, Block<int> Children, Block<uint> Node, Block<uint> Slots)
    {
        public Span<int> ChildrenOf(int context) => Children.Span[FirstChild[context]..FirstChild[context + 1]];
    }
}
