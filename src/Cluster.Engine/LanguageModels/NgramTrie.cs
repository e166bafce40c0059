using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Cluster.Engine.Models;

namespace Cluster.Engine.LanguageModels;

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
        for (uint at = state; at != EmptyContext;)
        {
            uint* node = nodes + at;
            uint slots = node[2];
            uint home = Home(word, slots);
            uint matches = Vector256.Equals(Vector256.Load(node + HeaderCells + home), wanted).ExtractMostSignificantBits();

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
}
