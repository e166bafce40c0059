using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Search.Forests;

/// <summary>
/// Numbers the left states of one sentence's partial translations, and corrects their language model scores when they
/// are joined.
/// <para>
/// A partial translation is first scored with no context. When something is put before it, only the scores of its first
/// words change, at most one fewer than the order of the model. Those words are its left state. With its right state,
/// which is the model's state after its last word, they are all that search must know of it.
/// </para>
/// </summary>
internal sealed class LeftStates
{
    /// <summary>The left state with no words.</summary>
    public const int Empty = 0;

    private const int MostWords = LanguageModel.TrainedOrder - 1;
    private const int CacheBits = 13;

    /// <summary>
    /// 2^64 over the golden ratio. Multiplying by it spreads a key into the top bits (Fibonacci hashing).
    /// </summary>
    private const ulong HashMultiplier = 0x9E3779B97F4A7C15;

    /// <summary>
    /// In place of a state, says that the context has stopped mattering, so the right state is unchanged.
    /// </summary>
    private const uint Unchanged = uint.MaxValue;

    // The left states form a trie. The dictionary leads from a state and a word to the state that is one word longer.
    private readonly Arena<Prefix> _prefixes = new();
    private readonly Dictionary<long, int> _extensions = [];

    // The same context meets the same left state in many nodes of a forest, so the results are cached. An entry counts
    // only in the sentence that made it, which saves clearing the cache.
    private readonly CachedRescoring[] _cache = new CachedRescoring[1 << CacheBits];
    private long _sentence;
    private NgramTrie _model;

    /// <summary>Starts a sentence.</summary>
    public void Clear(NgramTrie model)
    {
        _model = model;
        _sentence++;
        _extensions.Clear();
        _prefixes.Reset(1).Clear();
    }

    /// <summary>The left state of a translation that has these words.</summary>
    public int Of(ReadOnlySpan<int> words) => Append(Empty, words);

    /// <summary>The left state of one translation followed by another, given the left state of each.</summary>
    public int Join(int first, int second)
    {
        if (_prefixes[first].Length == MostWords)
        {
            return first;
        }

        Prefix following = _prefixes[second];
        return Append(first, following.Words[..following.Length]);
    }

    /// <summary>How much the log10 probability of a translation changes when it is put after some context.</summary>
    /// <param name="state">The model's state after the context. It is moved to the end of the translation.</param>
    /// <param name="leftState">The translation's left state.</param>
    /// <param name="rightState">The state after the translation when it has no context.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Rescore(ref uint state, int leftState, uint rightState)
    {
        ulong key = ((ulong)state << 32) | (uint)leftState;
        ref CachedRescoring cached = ref _cache[(key * HashMultiplier) >> (64 - CacheBits)];
        if (cached.Key != key || cached.Sentence != _sentence)
        {
            float change = Query(ref state, leftState);
            cached = new CachedRescoring(key, _sentence, change, state);
        }

        state = cached.State == Unchanged ? rightState : cached.State;
        return cached.Change;
    }

    /// <summary>
    /// How much the log10 probability of a translation changes when it is put between the sentence markers.
    /// </summary>
    public float RescoreAsSentence(int leftState, uint rightState)
    {
        uint state = _model.SentenceStart;
        float change = Rescore(ref state, leftState, rightState);
        return change + _model.Score(ref state, Vocabulary.SentenceEnd);
    }

    /// <summary>
    /// Scores the words of a left state in context, and returns the difference from their score with none. It stops,
    /// and sets the state to <see cref="Unchanged"/>, as soon as the model is in the state that it would reach with no
    /// context.
    /// </summary>
    private float Query(ref uint state, int leftState)
    {
        ref Prefix prefix = ref _prefixes[leftState];
        float inContext = 0;
        for (int i = 0; i < prefix.Length; i++)
        {
            inContext += _model.Score(ref state, prefix.Words[i]);
            if (state == prefix.States[i])
            {
                state = Unchanged;
                return inContext - prefix.LogProbs[i];
            }
        }

        return inContext - prefix.LogProbs[prefix.Length - 1];
    }

    /// <summary>
    /// The left state that has as many of the words as fit after those of <paramref name="leftState"/>.
    /// </summary>
    private int Append(int leftState, ReadOnlySpan<int> words)
    {
        for (int i = 0; i < words.Length && _prefixes[leftState].Length < MostWords; i++)
        {
            int word = _model.KnownOrUnknown(words[i]);
            long key = (long)SeededRandom.Mix(((ulong)leftState << 32) | (uint)word);
            ref int extended = ref CollectionsMarshal.GetValueRefOrAddDefault(_extensions, key, out bool exists);
            if (!exists)
            {
                extended = AddExtension(leftState, word);
            }

            leftState = extended;
        }

        return leftState;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AddExtension(int leftState, int word)
    {
        Prefix prefix = _prefixes[leftState];
        int last = prefix.Length;
        uint state = last == 0 ? NgramTrie.EmptyContext : prefix.States[last - 1];
        float logProbBefore = last == 0 ? 0 : prefix.LogProbs[last - 1];
        prefix.Words[last] = word;
        prefix.LogProbs[last] = logProbBefore + _model.Score(ref state, word);
        prefix.States[last] = state;
        prefix.Length++;
        _prefixes.Add() = prefix;
        return _prefixes.Count - 1;
    }

    /// <summary>The words of a left state, and what the model makes of them with no context.</summary>
    private struct Prefix
    {
        public int Length;
        public PerWord<int> Words;

        /// <summary>The model's state after each word.</summary>
        public PerWord<uint> States;

        /// <summary>The log10 probability of all the words up to and including each.</summary>
        public PerWord<float> LogProbs;
    }

    private readonly record struct CachedRescoring(ulong Key, long Sentence, float Change, uint State);

    [InlineArray(MostWords)]
    private struct PerWord<T>
    {
        private T _first;
    }
}
