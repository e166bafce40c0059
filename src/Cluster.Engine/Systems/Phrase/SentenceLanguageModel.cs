using System.Runtime.CompilerServices;
using Cluster.Engine.Models.LanguageModels;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// The language model that a sentence is searched with: the trained one, or for a sentence that is near the corrections
/// a <see cref="MixedLanguageModel"/>. It is a struct that tests for null, and not an interface, so that the usual case
/// is inlined into search. Probabilities are log10.
/// </summary>
internal readonly struct SentenceLanguageModel(NgramTrie trained, MixedLanguageModel? mixed)
{
    public uint SentenceStart => mixed is null ? trained.SentenceStart : mixed.SentenceStart;

    /// <summary>
    /// The id by which to ask about a word. The mixture takes any id, as the corrections may know it.
    /// </summary>
    public int Known(int word) => mixed is null ? trained.KnownOrUnknown(word) : word;

    /// <summary>Scores a word that has been through <see cref="Known"/>, and moves the state past it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Score(ref uint state, int word)
    {
        if (mixed is null)
        {
            return trained.Score(ref state, word);
        }

        MixedLanguageModel.Transition transition = mixed.Score(state, word);
        state = transition.NextState;
        return transition.LogProb;
    }

    /// <summary>Scores a run of any words, and moves the state past them.</summary>
    public float Score(ref uint state, ReadOnlySpan<int> words)
    {
        float total = 0;
        foreach (int word in words)
        {
            total += Score(ref state, Known(word));
        }

        return total;
    }

    /// <summary>
    /// Starts loading a state's successors. A mixture's state is no address, so nothing useful is loaded.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(uint state) => trained.Prefetch(mixed is null ? state : NgramTrie.EmptyContext);

    /// <inheritdoc cref="NgramTrie.PrefetchBackoff"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchBackoff(uint state) => trained.PrefetchBackoff(mixed is null ? state : NgramTrie.EmptyContext);
}
