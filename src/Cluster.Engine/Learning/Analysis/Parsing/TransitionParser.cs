using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Cluster.Engine.Learning.Analysis.FeatureExtraction;
using Cluster.Engine.Learning.Analysis.Perceptrons;

namespace Cluster.Engine.Learning.Analysis.Parsing;

/// <summary>
/// Finds each word's head with an arc-standard transition parser (Nivre, 2004) and beam search. The parser keeps a
/// stack of trees, and each <see cref="Transition"/> either pushes the next word or joins the top two trees. Every path
/// through a sentence has the same number of transitions and ends in one projective tree, so the states of a beam can
/// be compared directly.
/// <para>
/// An instance is one thread's scratch memory. All the states of a search lie in one array, beam after beam.
/// </para>
/// </summary>
internal sealed class TransitionParser
{
    /// <summary>The number of outputs of the parser's weights: one for each kind of transition.</summary>
    public const int OutputCount = 3;

    private const int BeamSize = 8;

    /// <summary>The arrays grow by this many words more than is needed, so that they seldom grow.</summary>
    private const int SpareWords = 64;

    private readonly uint[] _featureBuffer = new uint[FeatureList.Capacity];

    // The best ways found so far to extend the current beam, best first.
    private readonly Candidate[] _candidates = new Candidate[BeamSize];
    private ParserState[] _states = [];
    private uint[] _landmarks = [];
    private int _stateCount;

    // The current beam is this range of states, best first.
    private int _beamStart;
    private int _beamEnd;

    /// <summary>Each word is shifted once, and each but the root is attached once.</summary>
    public static int TransitionCount(int words) => (2 * words) - 1;

    /// <summary>Sets the head of each word of a tagged sentence, which must not be empty.</summary>
    public void Parse(SentenceAttributes sentence, ReadOnlySpan<sbyte> weights)
    {
        Start(sentence);
        for (int step = 0; step < TransitionCount(sentence.Count); step++)
        {
            Advance(sentence, weights, GoldStep.None);
        }

        TrySetHeads(sentence, rank: 0);
    }

    /// <summary>
    /// Sets the heads to those of another tree of the last <see cref="Parse"/>, or returns false if it found too few.
    /// The best has rank 0. Different paths can build the same tree.
    /// </summary>
    public bool TrySetHeads(SentenceAttributes sentence, int rank)
    {
        int finalState = _beamStart + rank;
        if (finalState >= _beamEnd)
        {
            return false;
        }

        sentence[_states[finalState].Head].Head = Word.NoHead;
        for (int index = finalState; index != ParserState.Initial; index = _states[index].Previous)
        {
            ref ParserState state = ref _states[index];
            if (state.Transition != Transition.Shift)
            {
                int dependent = state.Transition == Transition.LeftArc ? state.Leftmost : state.Rightmost;
                sentence[dependent].Head = state.Head;
            }
        }

        return true;
    }

    /// <summary>
    /// Learns from one sentence by the max-violation update (Huang, Fayong and Guo, 2012). It searches as
    /// <see cref="Parse"/> does, finds the step at which the best path leads the gold one by most, and corrects the
    /// weights along both paths up to there. A path gains <paramref name="margin"/> as it leaves the gold one, so the
    /// gold path has to win by that much.
    /// </summary>
    public void Train(
        SentenceAttributes sentence,
        ReadOnlySpan<Transition> goldTransitions,
        AveragedPerceptron perceptron,
        int margin
    )
    {
        Start(sentence);
        int goldState = ParserState.Initial;
        Violation worst = Violation.None;
        foreach (Transition transition in goldTransitions)
        {
            Advance(sentence, perceptron.Weights, new GoldStep(goldState, transition, margin));
            goldState = FollowGoldPath(sentence, perceptron.Weights, goldState, transition);

            int bestState = _beamStart;
            int lead = _states[bestState].Score - _states[goldState].Score;
            if (bestState != goldState && lead >= worst.Lead)
            {
                worst = new Violation(lead, bestState, goldState);
            }
        }

        Correct(sentence, worst, perceptron);
    }

    private void Start(SentenceAttributes sentence)
    {
        if (_landmarks.Length <= sentence.Count)
        {
            // Each word takes two steps, and each step adds a beam and, in training, perhaps the gold state too.
            int maxWords = sentence.Count + SpareWords;
            _landmarks = new uint[maxWords];
            _states = new ParserState[2 * maxWords * (BeamSize + 1)];
        }

        ParserFeatures.FindLandmarks(sentence, _landmarks);
        _states[ParserState.Initial] = ParserState.Empty(padding: sentence.Count);
        _stateCount = 1;
        _beamStart = ParserState.Initial;
        _beamEnd = _stateCount;
    }

    /// <summary>Replaces the beam with the best states that one more transition can reach.</summary>
    private void Advance(SentenceAttributes sentence, ReadOnlySpan<sbyte> weights, GoldStep gold)
    {
        int candidateCount = 0;
        for (int index = _beamStart; index < _beamEnd; index++)
        {
            Vector128<short> scores = ScoreTransitions(sentence, weights, index);
            ref ParserState state = ref _states[index];

            // A shift needs a word and an arc needs two trees, so the legal transitions are a range.
            Transition first = state.NextWord < sentence.Count ? Transition.Shift : Transition.LeftArc;
            Transition last = state.HasTwoTrees ? Transition.RightArc : Transition.Shift;
            for (Transition transition = first; transition <= last; transition++)
            {
                bool leavesGoldPath = index == gold.State && transition != gold.Transition;
                int score = state.Score + scores[(int)transition] + (leavesGoldPath ? gold.Margin : 0);
                candidateCount = Offer(new Candidate(score, index, transition), candidateCount);
            }
        }

        _beamStart = _stateCount;
        foreach (Candidate candidate in _candidates.AsSpan(0, candidateCount))
        {
            AddState(sentence, candidate.State, candidate.Transition, candidate.Score);
        }

        _beamEnd = _stateCount;
    }

    /// <summary>
    /// Inserts a candidate among the <paramref name="count"/> sorted ones, after any with the same score, and returns
    /// their new number. If they already fill a beam, the worst is dropped.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Offer(Candidate candidate, int count)
    {
        Candidate[] candidates = _candidates;
        if (count < BeamSize)
        {
            count++;
        }
        else if (candidate.Score <= candidates[count - 1].Score)
        {
            return count;
        }

        int place = count - 1;
        while (place > 0 && candidates[place - 1].Score < candidate.Score)
        {
            candidates[place] = candidates[place - 1];
            place--;
        }

        candidates[place] = candidate;
        return count;
    }

    /// <summary>The state that the gold transition leads to. If the beam has lost it, it is made outside it.</summary>
    private int FollowGoldPath(SentenceAttributes sentence, ReadOnlySpan<sbyte> weights, int from, Transition gold)
    {
        for (int index = _beamStart; index < _beamEnd; index++)
        {
            if (_states[index].Previous == from && _states[index].Transition == gold)
            {
                return index;
            }
        }

        int score = _states[from].Score + ScoreTransitions(sentence, weights, from)[(int)gold];
        return AddState(sentence, from, gold, score);
    }

    /// <summary>Rewards the gold path's transitions and penalises the wrong path's, back to where they part.</summary>
    private void Correct(SentenceAttributes sentence, Violation violation, AveragedPerceptron perceptron)
    {
        int goldIndex = violation.GoldState;
        int wrongIndex = violation.WrongState;
        while (goldIndex != wrongIndex)
        {
            ref ParserState gold = ref _states[goldIndex];
            ref ParserState wrong = ref _states[wrongIndex];
            perceptron.Update(ExtractFeatures(sentence, gold.Previous), (int)gold.Transition, change: 1);
            perceptron.Update(ExtractFeatures(sentence, wrong.Previous), (int)wrong.Transition, change: -1);
            goldIndex = gold.Previous;
            wrongIndex = wrong.Previous;
        }
    }

    /// <summary>The result is valid until the next call.</summary>
    private Span<uint> ExtractFeatures(SentenceAttributes sentence, int state) =>
        ParserFeatures.Extract(
            in _states[state],
            _states,
            sentence.PaddedWords,
            _landmarks,
            new FeatureList(_featureBuffer)
        );

    private Vector128<short> ScoreTransitions(SentenceAttributes sentence, ReadOnlySpan<sbyte> weights, int state) =>
        HashedWeights.ScoreFewOutputs(weights, ExtractFeatures(sentence, state));

    /// <summary>Makes the state that a transition leads to, and returns its index.</summary>
    private int AddState(SentenceAttributes sentence, int from, Transition transition, int score)
    {
        int index = _stateCount;
        _stateCount++;
        ref ParserState top = ref _states[from];
        ref ParserState below = ref _states[top.Below];
        ref ParserState state = ref _states[index];
        switch (transition)
        {
            case Transition.Shift:
                state = ParserState.Empty(padding: sentence.Count);
                state.Below = from;
                state.Head = top.NextWord;
                state.FirstWord = top.NextWord;
                state.NextWord = top.NextWord + 1;
                break;
            case Transition.LeftArc:
                state = top;
                state.Below = below.Below;
                state.FirstWord = below.FirstWord;
                state.AddLeftDependent(below.Head, sentence[below.Head].Tag);
                break;
            case Transition.RightArc:
                state = below;
                state.NextWord = top.NextWord;
                state.AddRightDependent(top.Head, sentence[top.Head].Tag);
                break;
        }

        state.Previous = from;
        state.Transition = transition;
        state.Score = score;
        return index;
    }

    /// <summary>A transition from a state of the beam, with the score of the state that it would make.</summary>
    private readonly record struct Candidate(int Score, int State, Transition Transition);

    /// <summary>In training: the gold state, its right transition, and what any other from it gains.</summary>
    private readonly record struct GoldStep(int State, Transition Transition, int Margin)
    {
        public static GoldStep None => new(State: -1, Transition.Shift, Margin: 0);
    }

    /// <summary>A step at which a wrong state was the best, and by how much it led the gold one.</summary>
    private readonly record struct Violation(int Lead, int WrongState, int GoldState)
    {
        /// <summary>Its two states are the same, so correcting it changes nothing.</summary>
        public static Violation None => new(Lead: -1, ParserState.Initial, ParserState.Initial);
    }
}
