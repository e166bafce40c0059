using System.Runtime.CompilerServices;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// Fills a lattice from left to right, with a stack for each number of covered source words.
/// <para>
/// A stack takes its expansions roughly best first, so its threshold rises at once. A candidate must then pass it three
/// times: before any language model query, with some slack for what context may add; after its first word; and with its
/// exact score. Most fall at the first test, a whole list of options at a time. Unlike cube pruning this needs no priority
/// queue, and spends little on a stack whose best hypothesis is clear.
/// </para>
/// </summary>
internal sealed class BeamSearch(PhraseSystem system, SentenceOptions sentence, OptionStore store, Lattice lattice)
{
    private readonly Agenda _agenda = new(system, sentence, store);
    private readonly HypothesisStack _stack = new(lattice);
    private Pruning _pruning;
    private float _languageModelWeight;

    /// <summary>Searches the current sentence, and returns the number of hypotheses made.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Run(float[] weights, int beam, bool keepAllArcs)
    {
        _pruning = Pruning.For(beam, weights);
        _languageModelWeight = weights[PhraseFeatures.LanguageModel] * NgramTrie.Ln10;
        _agenda.Start(_pruning, weights[PhraseFeatures.Distortion]);
        TargetScorer model = store.LanguageModel;
        lattice.Arcs.Count = 0;
        lattice.Hypotheses.Reset(1)[0] = new Hypothesis
        {
            State = model.SentenceStart,
            Future = sentence.Future(0, sentence.Length),
            LastArc = Arc.None,
        };
        int made = 0;
        for (int covered = 1, first = 0; covered <= sentence.Length; covered++)
        {
            for (int index = first; index < lattice.Hypotheses.Count; index++)
            {
                model.Prefetch(lattice.Hypotheses[index].State);
                _agenda.Offer(lattice.Hypotheses[index], index, covered - 1);
            }

            made -= lattice.Hypotheses.Count;
            _stack.Open(_pruning, keepAllArcs);
            ReadOnlySpan<Expansion> expansions = _agenda.Take(covered, out ReadOnlySpan<int> order);
            foreach (int index in order)
            {
                if (expansions[index].Hope + _pruning.Slack >= _stack.Threshold)
                {
                    Expand(expansions[index], covered == sentence.Length);
                }
            }

            made += lattice.Hypotheses.Count;
            first = _stack.Close();
        }

        return made;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Expand(in Expansion expansion, bool completes)
    {
        TargetScorer model = store.LanguageModel;
        int orientation = (int)expansion.Orientation;
        uint context = lattice.Hypotheses[expansion.From].State;
        float start = expansion.Score + expansion.Outlook;
        ByOrientation possible = PossibleOrientations(expansion.Coverage);
        Span<PhraseOption> options = store.Options.Items.Slice(expansion.FirstOption, expansion.OptionCount);
        for (int i = 0; i < options.Length; i++)
        {
            ref PhraseOption option = ref options[i];
            float needed = _stack.Threshold - start;
            if (option.Ceiling[orientation] + _pruning.Slack < needed)
            {
                break;
            }

            float after = completes
                ? 0
                : float.MaxNative(
                    option.After[0] + possible[0],
                    float.MaxNative(option.After[1] + possible[1], option.After[2])
                );
            needed -= option.Score[orientation] + after;
            if (option.LanguageModel + _pruning.Slack < needed)
            {
                continue;
            }

            uint state = context;
            float logProb = model.Score(ref state, option.FirstWord);
            if (option.Length > 1)
            {
                bool forgotContext = state == option.FirstState;
                if (
                    (_languageModelWeight * logProb)
                        + option.LanguageModelRest
                        + (forgotContext && !completes ? 1e-4f : _pruning.RestSlack)
                    < needed
                )
                {
                    continue;
                }

                if (!forgotContext)
                {
                    logProb += ScoreRest(option, ref state);
                }
                else
                {
                    if (option.LastState == PhraseOption.NotScored)
                    {
                        option.Rest = ScoreRest(option, ref state);
                        option.LastState = state;
                    }

                    logProb += option.Rest;
                    state = option.LastState;
                }
            }

            logProb += completes ? ScoreEnd(state) : 0;
            float score = expansion.Score + option.Score[orientation] + (_languageModelWeight * logProb);
            float rank = score + after + expansion.Outlook;
            if (rank >= _stack.Threshold)
            {
                var arc = new Arc
                {
                    From = expansion.From,
                    Option = expansion.FirstOption + i,
                    Score = score,
                    LogProb = logProb,
                    Start = expansion.Start,
                    Length = expansion.Length,
                    Orientation = expansion.Orientation,
                };
                if (completes)
                {
                    _stack.Add(default, NgramTrie.EmptyContext, 0, rank, arc, default);
                }
                else
                {
                    _stack.Add(expansion.Coverage, state, expansion.Future, rank, arc, option.After);
                }
            }
        }
    }

    /// <summary>0 for each orientation that the next phrase can have, and minus infinity for the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ByOrientation PossibleOrientations(Coverage coverage)
    {
        bool nextIsFree =
            coverage.EndOffset >= 0
            && coverage.End < sentence.Length
            && ((coverage.Beyond >> coverage.EndOffset) & 1) == 0;
        var possible = default(ByOrientation);
        possible[(int)Orientation.Monotone] = nextIsFree ? 0 : float.NegativeInfinity;
        possible[(int)Orientation.Swap] = coverage.SwapOffset > 0 ? 0 : float.NegativeInfinity;
        return possible;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float ScoreRest(in PhraseOption option, ref uint state)
    {
        TargetScorer model = store.LanguageModel;
        float logProb = 0;
        foreach (int word in store.Words.Items.Slice(option.Words + 1, option.Length - 1))
        {
            logProb += model.Score(ref state, model.Known(word));
        }

        return logProb;
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private float ScoreEnd(uint state) => store.LanguageModel.Score(ref state, Vocabulary.SentenceEnd);
}
