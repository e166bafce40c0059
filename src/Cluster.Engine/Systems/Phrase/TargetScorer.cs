using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>The language model that a sentence is searched with: the trained one, or its mixture with an overlay's.</summary>
internal readonly struct TargetScorer(NgramTrie trie, Mixture? mixture)
{
    public uint SentenceStart => mixture is null ? trie.SentenceStart : mixture.SentenceStart;

    public int Known(int word) => mixture is null ? trie.Known(word) : word;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Score(ref uint state, int word)
    {
        if (mixture is null)
        {
            return trie.Score(ref state, word);
        }

        (float logProb, state) = mixture.Score(state, word);
        return logProb;
    }

    public float Score(ref uint state, ReadOnlySpan<int> words)
    {
        float total = 0;
        foreach (int word in words)
        {
            total += Score(ref state, Known(word));
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(uint state) => trie.Prefetch(mixture is null ? state : NgramTrie.EmptyContext);
}

/// <summary>Interpolates two language models, and numbers their pairs of states as it meets them. One thread owns it.</summary>
internal sealed class Mixture(NgramTrie trained, Overlay overlay)
{
    private readonly double _share = overlay.LanguageModelShare;
    private readonly List<(uint Trained, uint Learned)> _states = [(NgramTrie.EmptyContext, NgramTrie.EmptyContext)];
    private readonly Dictionary<(uint, uint), uint> _numbers = new()
    {
        [(NgramTrie.EmptyContext, NgramTrie.EmptyContext)] = NgramTrie.EmptyContext,
    };

    public int States => _states.Count;

    public uint SentenceStart => Number(trained.SentenceStart, overlay.LanguageModel.SentenceStart);

    public (float LogProb, uint Next) Score(uint state, int word)
    {
        (uint first, uint second) = _states[(int)state];
        int own = overlay.OwnId(word);
        double usual = double.Exp10(trained.Score(ref first, trained.Known(word))),
            learned = double.Exp10(overlay.LanguageModel.Score(ref second, own));
        return (
            (float)Math.Log10(((1 - _share) * usual) + (own == Vocabulary.Unknown ? 0 : _share * learned)),
            Number(first, second)
        );
    }

    private uint Number(uint first, uint second)
    {
        ref uint number = ref CollectionsMarshal.GetValueRefOrAddDefault(_numbers, (first, second), out bool known);
        if (!known)
        {
            number = (uint)_states.Count;
            _states.Add((first, second));
        }

        return number;
    }
}
