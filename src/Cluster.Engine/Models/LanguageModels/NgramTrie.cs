using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Cluster.Engine.Models.LanguageModels;

/// <summary>
/// Queries a back-off model laid out as an automaton. A state is the offset of the node of the longest context
/// that can still affect a score, so states are one integer, minimal, and equal exactly when search may merge them.
/// State 0 is the empty context, whose successors are an array by word.
/// <para>
/// A node is 32-bit cells: its back-off, the state one word shorter, its number of slots, a word for each slot, and
/// then a log10 probability and a next state for each slot. A word lies within eight slots of where it hashes,
/// so a lookup is one vector comparison. Keeping successors beside their context means that the many queries
/// from one hypothesis all land on the same few cache lines.
/// </para>
/// </summary>
internal readonly unsafe struct NgramTrie(uint* unigrams, uint* nodes, int wordCount)
{
    public const uint EmptyContext = 0;
    public const int HeaderCells = 3;
    public const int Window = 8;
    public const uint NoWord = uint.MaxValue;

    /// <summary>Turns the model's log10 probabilities into natural logs.</summary>
    public const float Ln10 = 2.3025851f;

    public int WordCount => wordCount;

    public uint SentenceStart => unigrams[(2 * Vocabulary.SentenceStart) + 1];

    /// <summary>The first slot in which a node with this many slots may hold the word.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Home(int word, uint slots) =>
        (uint)(((ulong)((uint)word * 0x9E3779B1) * (Math.Max(slots, Window - 1) - (Window - 1))) >> 32);

    /// <summary>The id under which to score a word: a vocabulary may hold more words than the model has seen.</summary>
    public int Known(int word) => (uint)word < (uint)wordCount ? word : Vocabulary.Unknown;

    /// <summary>Returns log10 P(word | state) and moves the state past the word, which must be <see cref="Known"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Score(ref uint state, int word)
    {
        float backoff = 0;
        Vector256<uint> wanted = Vector256.Create((uint)word);
        uint* entry = unigrams + (2 * (nuint)(uint)word);
        for (uint at = state; at != EmptyContext; )
        {
            uint* node = nodes + at;
            uint slots = node[2];
            uint home = Home(word, slots);
            uint matches = Vector256
                .Equals(Vector256.Load(node + HeaderCells + home), wanted)
                .ExtractMostSignificantBits();

            // A small node's window runs on into other data, where a match is past the last slot.
            ulong slot = matches == 0 ? NoWord : home + (uint)BitOperations.TrailingZeroCount(matches);
            if (slot < slots)
            {
                entry = node + HeaderCells + slots + (2 * slot);
                break;
            }

            backoff += *(float*)node;
            at = node[1];
        }

        state = entry[1];
        return backoff + *(float*)entry;
    }

    /// <summary>The log10 probability of words in a row, which need not be <see cref="Known"/>.</summary>
    public float Score(ref uint state, ReadOnlySpan<int> words)
    {
        float total = 0;
        foreach (int word in words)
        {
            total += Score(ref state, Known(word));
        }

        return total;
    }

    public Successor Unigram(int word) => new(word, ((float*)unigrams)[2 * word], unigrams[(2 * word) + 1]);

    /// <summary>Adds a state's successors to a list, and returns its back-off.</summary>
    public float ReadNode(uint state, List<Successor> successors)
    {
        uint slots = nodes[state + 2];
        uint* words = nodes + state + HeaderCells;
        for (uint slot = 0; slot < slots; slot++)
        {
            if (words[slot] != NoWord)
            {
                successors.Add(
                    new Successor((int)words[slot], ((float*)words)[slots + (2 * slot)], words[slots + (2 * slot) + 1])
                );
            }
        }

        return ((float*)nodes)[state];
    }

    /// <summary>
    /// For each length of context from 0, the last state that is no longer. Nodes lie end to end in order of length,
    /// so an n-gram leads to its own node exactly when it leads beyond the last state of its context's length.
    /// </summary>
    public uint[] LastStates()
    {
        uint[] last = new uint[NgramLevel.MaxOrder + 2];
        for (int word = 0; word < wordCount; word++)
        {
            last[1] = Math.Max(last[1], Unigram(word).Next);
        }

        var successors = new List<Successor>();
        for (uint length = 1, state = 1; length + 1 < last.Length; length++)
        {
            for (last[length + 1] = last[length]; state <= last[length]; state += HeaderCells + (3 * nodes[state + 2]))
            {
                successors.Clear();
                ReadNode(state, successors);
                foreach (Successor successor in successors)
                {
                    last[length + 1] = Math.Max(last[length + 1], successor.Next);
                }
            }
        }

        return last;
    }

    /// <summary>Starts loading a state's node into the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(uint state)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(nodes + state);
            Sse.Prefetch0(nodes + state + HeaderCells + Window - 1);
        }
    }

    internal readonly record struct Successor(int Word, float LogProb, uint Next);
}
