using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Search.Forests;

/// <summary>
/// The first words of partial translations, whose language model scores change when something is put before them. Each
/// distinct opening gets a number. With the state after its last word, that is all that search must know of a translation.
/// </summary>
internal sealed class Openings
{
    public const int Empty = 0;

    private const int Longest = LanguageModel.TrainedOrder - 1;
    private const int CacheBits = 13;
    private const uint OwnEnding = uint.MaxValue;

    private readonly Arena<Opening> _openings = new();
    private readonly Dictionary<long, int> _longer = [];

    // The same ending meets the same opening in many nodes of a forest. An entry counts only in the sentence that made it.
    private readonly Rescored[] _rescored = new Rescored[1 << CacheBits];
    private NgramTrie _model;
    private long _sentence;

    public void Clear(NgramTrie model)
    {
        _model = model;
        _sentence++;
        _longer.Clear();
        _openings.Reset(1).Clear();
    }

    public int Of(ReadOnlySpan<int> words) => Append(Empty, words);

    /// <summary>The opening of one translation followed by another.</summary>
    public int Join(int first, int second)
    {
        if (_openings[first].Length == Longest)
        {
            return first;
        }

        Opening next = _openings[second];
        return Append(first, next.Words[..next.Length]);
    }

    /// <summary>
    /// How much a translation's log10 probability changes when it follows <paramref name="state"/>, which moves to its end.
    /// <paramref name="ending"/> is the state after it with no context.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Rescore(ref uint state, int opening, uint ending)
    {
        ulong key = ((ulong)state << 32) | (uint)opening;
        ref Rescored known = ref _rescored[(key * 0x9E3779B97F4A7C15) >> (64 - CacheBits)];
        if (known.Key != key || known.Sentence != _sentence)
        {
            float change = Query(ref state, opening);
            known = new Rescored(key, _sentence, change, state);
        }

        state = known.State == OwnEnding ? ending : known.State;
        return known.Change;
    }

    /// <summary>The same for making it a whole sentence.</summary>
    public float Close(int opening, uint ending)
    {
        uint state = _model.SentenceStart;
        return Rescore(ref state, opening, ending) + _model.Score(ref state, Vocabulary.SentenceEnd);
    }

    /// <summary>The state becomes <see cref="OwnEnding"/> once the context no longer matters.</summary>
    private float Query(ref uint state, int opening)
    {
        ref Opening words = ref _openings[opening];
        float sum = 0;
        for (int i = 0; i < words.Length; i++)
        {
            sum += _model.Score(ref state, words.Words[i]);
            if (state == words.States[i])
            {
                state = OwnEnding;
                return sum - words.Sums[i];
            }
        }

        return sum - words.Sums[words.Length - 1];
    }

    private int Append(int opening, ReadOnlySpan<int> words)
    {
        for (int i = 0; i < words.Length && _openings[opening].Length < Longest; i++)
        {
            int word = _model.Known(words[i]);
            ref int longer = ref CollectionsMarshal.GetValueRefOrAddDefault(
                _longer,
                (long)SeededRandom.Mix(((ulong)opening << 32) | (uint)word),
                out bool known
            );
            if (!known)
            {
                Opening made = _openings[opening];
                int last = made.Length++;
                made.Words[last] = word;
                made.States[last] = last == 0 ? NgramTrie.EmptyContext : made.States[last - 1];
                made.Sums[last] = (last == 0 ? 0 : made.Sums[last - 1]) + _model.Score(ref made.States[last], word);
                longer = _openings.Count;
                _openings.Add() = made;
            }

            opening = longer;
        }

        return opening;
    }

    /// <summary>The words, and with no context the state and the log10 probability so far after each.</summary>
    private struct Opening
    {
        public int Length;
        public ByWord<int> Words;
        public ByWord<uint> States;
        public ByWord<float> Sums;
    }

    private readonly record struct Rescored(ulong Key, long Sentence, float Change, uint State);

    [InlineArray(Longest)]
    private struct ByWord<T>
    {
        private T _first;
    }
}
