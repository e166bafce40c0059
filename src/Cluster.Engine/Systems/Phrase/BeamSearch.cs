using System.Runtime.CompilerServices;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// Fills a lattice by building translations from left to right, with a stack of hypotheses for each number of covered
/// source words.
/// <para>
/// A stack takes its expansions roughly best first, so its threshold rises at once. A candidate must then pass that
/// threshold three times: before any language model query, with some slack for what context may add; after its first
/// word; and with its exact score. Most fall at the first test, a whole list of options at a time. Unlike cube pruning
/// this needs no priority queue, and spends little on a stack whose best hypothesis is clear.
/// </para>
/// </summary>
internal sealed class BeamSearch(PhraseSystem system, SentenceOptions sentence, OptionStore store, Lattice lattice)
{
    // The slack for an estimate that is exact apart from rounding.
    private const float RoundingSlack = 1e-4f;

    private readonly Agenda _agenda = new(system, sentence, store);
    private readonly HypothesisStack _stack = new(lattice);
    private Pruning _pruning;
    private float _weightPerLog10;

    /// <summary>Searches the current sentence, and returns the number of hypotheses made.</summary>
    /// <param name="weights">Those with which the sentence's options were collected.</param>
    /// <param name="beam">The most hypotheses that a stack keeps.</param>
    /// <param name="keepAllArcs">Whether to keep the arcs that lose in recombination, as n-best lists need.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Run(float[] weights, int beam, bool keepAllArcs)
    {
        Start(weights, beam);
        int made = 0;
        int previousStack = Lattice.EmptyHypothesis;
        for (int covered = 1; covered <= sentence.Length; covered++)
        {
            OfferHypotheses(previousStack, covered - 1);
            _stack.Open(_pruning, keepAllArcs);
            FillStack(covered);
            made += _stack.Count;
            previousStack = _stack.Close();
        }

        return made;
    }

    private void Start(float[] weights, int beam)
    {
        _pruning = Pruning.For(beam, weights, system.Features);
        _weightPerLog10 = system.Features.LanguageModel.WeightPerLog10(weights);
        _agenda.Start(_pruning, weights);
        lattice.Arcs.Count = 0;
        lattice.Hypotheses.Count = 0;
        lattice.Hypotheses.Add() = new Hypothesis
        {
            LanguageModelState = store.LanguageModel.SentenceStart,
            FutureCost = sentence.FutureCosts.Of(0, sentence.Length),
            LastArc = Arc.None,
        };
    }

    /// <summary>Gives the agenda the stack that was closed last, which runs to the end of the lattice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void OfferHypotheses(int first, int covered)
    {
        SentenceLanguageModel model = store.LanguageModel;
        for (int index = first; index < lattice.Hypotheses.Count; index++)
        {
            // Expanding the hypothesis will ask the language model, whose nodes can load while the agenda works.
            ref Hypothesis hypothesis = ref lattice.Hypotheses[index];
            model.Prefetch(hypothesis.LanguageModelState);
            _agenda.Offer(hypothesis, index, covered);
            model.PrefetchBackoff(hypothesis.LanguageModelState);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FillStack(int covered)
    {
        bool completes = covered == sentence.Length;
        ReadOnlySpan<Expansion> expansions = _agenda.Take(covered, out ReadOnlySpan<int> order);
        foreach (int index in order)
        {
            ref readonly Expansion expansion = ref expansions[index];
            if (expansion.EstimatedRank + _pruning.Slack >= _stack.Threshold)
            {
                Expand(expansion, completes);
            }
        }
    }

    /// <summary>Adds to the stack each of an expansion's options that reaches the threshold.</summary>
    /// <param name="expansion">The hypothesis to extend, and the span to translate.</param>
    /// <param name="completes">Whether the span has the last words that are left.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Expand(in Expansion expansion, bool completes)
    {
        SentenceLanguageModel model = store.LanguageModel;
        int orientation = (int)expansion.Orientation;
        uint context = lattice.Hypotheses[expansion.From].LanguageModelState;
        float rankWithoutOption = expansion.Score + expansion.FutureCostWithJumps;

        // Adding minus infinity rules out an orientation that the next phrase cannot have, without a branch.
        float monotoneMask = expansion.Coverage.AllowsMonotone(sentence.Length) ? 0 : float.NegativeInfinity;
        float swapMask = expansion.Coverage.AllowsSwap ? 0 : float.NegativeInfinity;
        Span<PhraseOption> options = store.Options.Items.Slice(expansion.FirstOption, expansion.OptionCount);
        for (int i = 0; i < options.Length; i++)
        {
            // The first test uses only the scores that the option has without context.
            ref PhraseOption option = ref options[i];
            float neededFromOption = _stack.Threshold - rankWithoutOption;
            if (option.BestEstimateFromHere[orientation] + _pruning.Slack < neededFromOption)
            {
                break;
            }

            float bestNext = completes ? 0 : BestNextScore(option, monotoneMask, swapMask);
            float neededFromLanguageModel = neededFromOption - (option.Score[orientation] + bestNext);
            if (option.LanguageModelEstimate + _pruning.Slack < neededFromLanguageModel)
            {
                continue;
            }

            uint state = context;
            float logProb = model.Score(ref state, option.FirstWord);
            if (option.WordCount > 1)
            {
                // The second test has the first word in context, and still estimates the others.
                bool contextIsForgotten = state == option.StateAfterFirstWord;
                float slack = contextIsForgotten && !completes ? RoundingSlack : _pruning.SlackAfterFirstWord;
                if ((_weightPerLog10 * logProb) + option.LaterWordsEstimate + slack < neededFromLanguageModel)
                {
                    continue;
                }

                logProb += contextIsForgotten
                    ? RecallLaterWords(ref option, ref state)
                    : ScoreLaterWords(option, ref state);
            }

            if (completes)
            {
                logProb += ScoreSentenceEnd(state);
            }

            // The third test is exact.
            float score = expansion.Score + option.Score[orientation] + (_weightPerLog10 * logProb);
            float rank = score + bestNext + expansion.FutureCostWithJumps;
            if (rank >= _stack.Threshold)
            {
                Arc arc = NewArc(expansion, expansion.FirstOption + i, score, logProb);
                if (completes)
                {
                    // Nothing follows, so all the complete translations get one state and recombine.
                    _stack.Add(coverage: default, NgramTrie.EmptyContext, futureCost: 0, rank, arc, nextScore: default);
                }
                else
                {
                    _stack.Add(expansion.Coverage, state, expansion.FutureCost, rank, arc, option.NextScore);
                }
            }
        }
    }

    /// <summary>The most that an option can add for the orientation of the next phrase.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float BestNextScore(in PhraseOption option, float monotoneMask, float swapMask)
    {
        float monotone = option.NextScore.Monotone + monotoneMask;
        float swap = option.NextScore.Swap + swapMask;
        return float.MaxNative(monotone, float.MaxNative(swap, option.NextScore.Discontinuous));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Arc NewArc(in Expansion expansion, int option, float score, float logProb) =>
        new()
        {
            From = expansion.From,
            Option = option,
            Score = score,
            LogProb = logProb,
            SourceStart = expansion.SourceStart,
            SourceLength = expansion.SourceLength,
            Orientation = expansion.Orientation,
        };

    /// <summary>
    /// Does what <see cref="ScoreLaterWords"/> does, from the state that the first word reaches with no context. The
    /// result from that state is always the same, so the option keeps it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float RecallLaterWords(ref PhraseOption option, ref uint state)
    {
        if (option.StateAfterLastWord == PhraseOption.NotScored)
        {
            option.LaterWordsLogProb = ScoreLaterWords(option, ref state);
            option.StateAfterLastWord = state;
        }

        state = option.StateAfterLastWord;
        return option.LaterWordsLogProb;
    }

    /// <summary>The log10 probability of an option's words after the first. The state moves past them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float ScoreLaterWords(in PhraseOption option, ref uint state)
    {
        SentenceLanguageModel model = store.LanguageModel;
        float logProb = 0;
        foreach (int word in store.WordsOf(option)[1..])
        {
            logProb += model.Score(ref state, model.Known(word));
        }

        return logProb;
    }

    // Only the last stack calls this, so it is kept out of the inner loop's code.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private float ScoreSentenceEnd(uint state) => store.LanguageModel.Score(ref state, Vocabulary.SentenceEnd);
}
