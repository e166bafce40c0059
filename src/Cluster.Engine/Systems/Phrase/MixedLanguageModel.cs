using System.Runtime.InteropServices;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// A linear interpolation of the trained language model and that of the corrections. Its state is a pair of states, but
/// a hypothesis has room for one integer, so it numbers the pairs as it meets them. One thread owns it.
/// </summary>
internal sealed class MixedLanguageModel
{
    private readonly NgramTrie _trained;
    private readonly CorrectionOverlay _overlay;
    private readonly double _overlayShare;
    private readonly List<StatePair> _pairs = [];
    private readonly Dictionary<StatePair, uint> _numbers = [];

    public MixedLanguageModel(NgramTrie trained, CorrectionOverlay overlay)
    {
        _trained = trained;
        _overlay = overlay;
        _overlayShare = overlay.LanguageModelShare;

        // The first pair gets the number 0, so the empty context has the same state here as in a trie.
        NumberOf(new StatePair(NgramTrie.EmptyContext, NgramTrie.EmptyContext));
    }

    public int StateCount => _pairs.Count;

    public uint SentenceStart => NumberOf(new StatePair(_trained.SentenceStart, _overlay.Ngrams.SentenceStart));

    public Transition Score(uint state, int word)
    {
        (uint trainedState, uint overlayState) = _pairs[(int)state];
        int overlayWord = _overlay.OwnTargetId(word);
        double trainedProb = double.Exp10(_trained.Score(ref trainedState, _trained.KnownOrUnknown(word)));
        double overlayProb = double.Exp10(_overlay.Ngrams.Score(ref overlayState, overlayWord));

        // So small a model finds the unknown word very likely, which says nothing about this particular word.
        double fromOverlay = overlayWord == Vocabulary.Unknown ? 0 : _overlayShare * overlayProb;
        double mixedProb = ((1 - _overlayShare) * trainedProb) + fromOverlay;
        return new Transition((float)Math.Log10(mixedProb), NumberOf(new StatePair(trainedState, overlayState)));
    }

    private uint NumberOf(StatePair pair)
    {
        ref uint number = ref CollectionsMarshal.GetValueRefOrAddDefault(_numbers, pair, out bool isKnown);
        if (!isKnown)
        {
            number = (uint)_pairs.Count;
            _pairs.Add(pair);
        }

        return number;
    }

    /// <summary>
    /// A word's log10 probability and the state after it. Returning the state, where a trie takes it by reference, lets
    /// search keep its own in a register.
    /// </summary>
    internal readonly record struct Transition(float LogProb, uint NextState);

    private readonly record struct StatePair(uint Trained, uint Overlay);
}
