using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Cluster.Engine.Models.LanguageModels;

/// <summary>
/// Scores words with a back-off n-gram model that is laid out as an automaton. It owns no memory (see
/// <see cref="LanguageModel"/>) and never writes, so threads may share it.
/// <para>
/// A <em>state</em> stands for the longest context that can still affect a score, so states are minimal, and search may
/// recombine two hypotheses exactly when theirs are equal. A state is the offset of that context's <em>node</em>, which
/// lists the words seen after it. Keeping these successors beside their context means that the many queries from one
/// hypothesis all land on the same few cache lines.
/// </para>
/// <para>
/// Everything is stored in 32-bit cells. An <em>entry</em> is two of them: a log10 probability and the next state. The
/// empty context has no node, but an array of unigram entries by word. Any other node is laid out as
/// <code>back-off weight | state one word shorter | slot count | a word for each slot | an entry for each slot</code>
/// The slots are a hash table in which a word lies within <see cref="Window"/> slots of its <see cref="HomeSlot"/>, so
/// a lookup is one vector comparison.
/// </para>
/// </summary>
internal readonly unsafe struct NgramTrie(uint* unigrams, uint* nodes, int wordCount)
{
    /// <summary>The state in which no earlier word matters.</summary>
    public const uint EmptyContext = 0;

    // The cells at the start of a node.
    public const int BackoffCell = 0;
    public const int ShorterStateCell = 1;
    public const int SlotCountCell = 2;
    public const int HeaderCells = 3;

    // The cells of an entry.
    public const int LogProbCell = 0;
    public const int NextStateCell = 1;
    public const int EntryCells = 2;

    /// <summary>What each slot adds to its node: a word and an entry.</summary>
    public const int CellsPerSlot = 1 + EntryCells;

    /// <summary>The number of slots that one vector comparison covers.</summary>
    public const int Window = 8;

    /// <summary>The word of an empty slot.</summary>
    public const uint NoWord = uint.MaxValue;

    /// <summary>The factor that turns the model's log10 probabilities into natural logs.</summary>
    public const float Ln10 = 2.3025851f;

    /// <summary>About 2^32 over the golden ratio, which spreads consecutive ids evenly (Fibonacci hashing).</summary>
    private const uint HashMultiplier = 0x9E3779B1;

    /// <summary>The number of word ids that the model has unigrams for.</summary>
    public int WordCount => wordCount;

    /// <summary>The state before the first word of a sentence.</summary>
    public uint SentenceStart => unigrams[(EntryCells * Vocabulary.SentenceStart) + NextStateCell];

    /// <summary>
    /// The first slot in which a node with this many slots may hold the word. A whole window fits after it, and it is 0
    /// in a node that is no larger than a window.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint HomeSlot(int word, uint slots)
    {
        uint hash = (uint)word * HashMultiplier;
        uint homeCount = Math.Max(slots, Window - 1) - (Window - 1);
        return (uint)(((ulong)hash * homeCount) >> 32);
    }

    /// <summary>The id under which to score a word: a vocabulary may hold more words than the model has seen.</summary>
    public int KnownOrUnknown(int word) => (uint)word < (uint)wordCount ? word : Vocabulary.Unknown;

    /// <summary>
    /// Returns log10 P(word | state) and moves the state past the word, which must be <see cref="KnownOrUnknown"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Score(ref uint state, int word)
    {
        float backoff = 0;
        Vector256<uint> wanted = Vector256.Create((uint)word);

        // The unigram serves unless one of the ever shorter contexts has the word.
        uint* entry = unigrams + (EntryCells * (nuint)(uint)word);
        uint context = state;
        while (context != EmptyContext)
        {
            uint* node = nodes + context;
            uint slots = node[SlotCountCell];
            uint home = HomeSlot(word, slots);
            Vector256<uint> window = Vector256.Load(node + HeaderCells + home);
            uint matches = Vector256.Equals(window, wanted).ExtractMostSignificantBits();

            // A small node's window runs on into other data, but a match there is past the last slot.
            ulong slot = matches == 0 ? NoWord : home + (uint)BitOperations.TrailingZeroCount(matches);
            if (slot < slots)
            {
                entry = node + HeaderCells + slots + (EntryCells * slot);
                break;
            }

            backoff += ((float*)node)[BackoffCell];
            context = node[ShorterStateCell];
        }

        state = entry[NextStateCell];
        return backoff + ((float*)entry)[LogProbCell];
    }

    /// <summary>The log10 probability of words in a row, which need not be <see cref="KnownOrUnknown"/>.</summary>
    public float Score(ref uint state, ReadOnlySpan<int> words)
    {
        float total = 0;
        foreach (int word in words)
        {
            total += Score(ref state, KnownOrUnknown(word));
        }

        return total;
    }

    /// <summary>A word as a successor of the empty context.</summary>
    public Successor Unigram(int word) => ReadEntry(word, unigrams + (EntryCells * word));

    /// <summary>Adds a state's successors to a list, in the order of their slots, and returns its back-off.</summary>
    public float ReadNode(uint state, List<Successor> successors)
    {
        uint* node = nodes + state;
        uint slots = node[SlotCountCell];
        uint* words = node + HeaderCells;
        uint* entries = words + slots;
        for (uint slot = 0; slot < slots; slot++)
        {
            if (words[slot] != NoWord)
            {
                successors.Add(ReadEntry((int)words[slot], entries + (EntryCells * slot)));
            }
        }

        return ((float*)node)[BackoffCell];
    }

    /// <summary>
    /// For each length of context from 0, the last state whose context is at most that long. Nodes lie end to end in
    /// order of length, so this tells whether an n-gram has a node of its own: it has one exactly when its next state
    /// lies beyond the last state of its context's length.
    /// </summary>
    public uint[] LastStates()
    {
        uint[] lastStates = new uint[NgramLevel.MaxOrder + 2];
        for (int word = 0; word < wordCount; word++)
        {
            lastStates[1] = Math.Max(lastStates[1], Unigram(word).NextState);
        }

        // The nodes of one length lead to all the nodes of the next, so one walk through them all is enough.
        var successors = new List<Successor>();
        uint state = EmptyContext + 1;
        for (int length = 1; length + 1 < lastStates.Length; length++)
        {
            uint furthest = lastStates[length];
            while (state <= lastStates[length])
            {
                successors.Clear();
                ReadNode(state, successors);
                foreach (Successor successor in successors)
                {
                    furthest = Math.Max(furthest, successor.NextState);
                }

                state += HeaderCells + (CellsPerSlot * nodes[state + SlotCountCell]);
            }

            lastStates[length + 1] = furthest;
        }

        return lastStates;
    }

    /// <summary>Starts loading a state's header and first window into the processor's cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(uint state)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(nodes + state);
            Sse.Prefetch0(nodes + state + HeaderCells + Window - 1);
        }
    }

    /// <summary>
    /// Does the same for the state that this one backs off to. It reads the header, so it should come some time after
    /// <see cref="Prefetch"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchBackoff(uint state)
    {
        if (state != EmptyContext)
        {
            Prefetch(nodes[state + ShorterStateCell]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Successor ReadEntry(int word, uint* entry) =>
        new(word, ((float*)entry)[LogProbCell], entry[NextStateCell]);

    /// <summary>A word seen after a context, with its log10 probability there and the state that it leads to.</summary>
    internal readonly record struct Successor(int Word, float LogProb, uint NextState);
}
