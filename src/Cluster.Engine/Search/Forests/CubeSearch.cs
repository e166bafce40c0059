using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Search.Forests;

/// <summary>
/// Applies the language model to a <see cref="Forest"/> by cube pruning (Chiang, 2007).
/// <para>
/// The forest's scores see each leaf alone, but the true score of a word depends on those before it. So each node,
/// children first, is split into hypotheses that differ in their first or last words, and these are sorted best first.
/// The combinations that an edge can make of its two nodes' hypotheses then form a grid, whose scores tend to fall away
/// from one corner. An agenda starts with the corner of each edge, and each combination that is taken from it adds its
/// neighbours, so most combinations are never scored. With no limits every one is tried, and the result is exact for
/// any order of language model.
/// </para>
/// </summary>
internal sealed class CubeSearch(Forest forest)
{
    /// <summary>However wide the beam, a sentence takes about this many combinations at most.</summary>
    private const int MostSteps = 4_000_000;

    /// <summary>
    /// A node that lags in the forest is less likely to matter, so the margin for its hypotheses is narrower: by one
    /// for this much lag.
    /// </summary>
    private const float LagPerLostMargin = 3;

    private readonly LeftStates _leftStates = new();
    private readonly Arena<float> _lags = new();
    private readonly Arena<HypothesisRange> _hypothesesOfNode = new();
    private NgramTrie _model;
    private float _modelWeight;
    private bool _keepAllArcs;

    // The rest describes the node that is being filled. The agenda holds indexes of candidates.
    private readonly Arena<Candidate> _candidates = new();
    private readonly PriorityQueue<int, long> _agenda = new();
    private readonly Dictionary<ulong, int> _hypothesisOfStates = [];
    private readonly Arena<long> _sortKeys = new();
    private bool _coversSentence;
    private float _margin;
    private float _bestMerit;

    public Arena<Hypothesis> Hypotheses { get; } = new();

    public Arena<HypothesisArc> Arcs { get; } = new();

    /// <summary>
    /// Searches the forest, and returns the goal: a hypothesis that stands for all whole sentences. Each of its arcs
    /// has no edge, and leads to a hypothesis of the root.
    /// </summary>
    /// <param name="root">The node of the whole sentence.</param>
    /// <param name="model">The language model.</param>
    /// <param name="weight">Its weight, for a log10 probability.</param>
    /// <param name="pruning">The limits.</param>
    /// <param name="keepAllArcs">Whether to keep what an n-best list needs. That does not change the search.</param>
    public int Run(int root, NgramTrie model, float weight, ForestPruning pruning, bool keepAllArcs)
    {
        _model = model;
        _modelWeight = weight;
        _keepAllArcs = keepAllArcs;
        Hypotheses.Count = 0;
        Arcs.Count = 0;
        _leftStates.Clear(model);
        _hypothesesOfNode.Reset(root + 1);

        Span<float> lags = _lags.Reset(root + 1);
        forest.MeasureLags(root, lags);
        int survivingNodes = lags.Length - lags.Count(float.PositiveInfinity);
        int beam = Math.Min(pruning.Beam, 1 + (MostSteps / survivingNodes));
        int sentenceEnd = forest.Nodes[root].End;
        for (int node = 0; node <= root; node++)
        {
            if (float.IsFinite(lags[node]))
            {
                _coversSentence = forest.Nodes[node].Start == 0 && forest.Nodes[node].End == sentenceEnd;
                _margin = Math.Max(0, pruning.HypothesisMargin - (lags[node] / LagPerLostMargin));
                Fill(node, lags[node], beam);
            }
        }

        return AddGoal(root);
    }

    /// <summary>Makes the hypotheses of a node whose children already have theirs.</summary>
    private void Fill(int node, float lag, int beam)
    {
        _agenda.Clear();
        _hypothesisOfStates.Clear();
        _candidates.Count = 0;
        _bestMerit = float.NegativeInfinity;
        for (int edge = forest.Nodes[node].FirstEdge; edge != Forest.None; edge = forest.Edges[edge].Next)
        {
            if (forest.Survives(forest.Edges[edge], lag))
            {
                Offer(edge, firstRank: 0, secondRank: 0);
            }
        }

        int firstHypothesis = Hypotheses.Count;
        for (int step = 0; step < beam && _agenda.TryDequeue(out int index, out _); step++)
        {
            Candidate candidate = _candidates[index];
            if (!IsWithinMargin(candidate.Merit))
            {
                break;
            }

            Take(candidate);
        }

        SortBestFirst(Hypotheses.Items[firstHypothesis..]);
        _hypothesesOfNode[node] = new HypothesisRange(firstHypothesis, Hypotheses.Count - firstHypothesis);
    }

    /// <summary>Scores one cell of an edge's grid, and puts it on the agenda unless it is too far behind.</summary>
    private void Offer(int edgeIndex, int firstRank, int secondRank)
    {
        ref ForestEdge edge = ref forest.Edges[edgeIndex];
        int first = HypothesisOf(edge.First, firstRank);
        int second = HypothesisOf(edge.Second, secondRank);
        uint state;
        float score = edge.Score;
        if (edge.IsLeaf)
        {
            state = NgramTrie.EmptyContext;
            score += _modelWeight * _model.Score(ref state, forest.WordsOf(edge));
        }
        else
        {
            state = Hypotheses[first].RightState;
            score += Hypotheses[first].Score;
        }

        if (second != Forest.None)
        {
            ref Hypothesis following = ref Hypotheses[second];
            float change = _leftStates.Rescore(ref state, following.LeftState, following.RightState);
            score += following.Score + (_modelWeight * change);
        }

        float merit = score;
        if (_coversSentence)
        {
            merit += _modelWeight * _leftStates.RescoreAsSentence(LeftStateOf(edge, first, second), state);
        }

        _bestMerit = Math.Max(_bestMerit, merit);
        if (IsWithinMargin(merit))
        {
            _agenda.Enqueue(_candidates.Count, Priority.Of(merit, _candidates.Count));
            _candidates.Add() = new Candidate(edgeIndex, firstRank, secondRank, score, merit, state);
        }
    }

    /// <summary>Makes a hypothesis of a candidate, and offers its neighbours in the grid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Take(in Candidate candidate)
    {
        ref ForestEdge edge = ref forest.Edges[candidate.Edge];
        int first = HypothesisOf(edge.First, candidate.FirstRank);
        int second = HypothesisOf(edge.Second, candidate.SecondRank);
        var arc = new HypothesisArc(candidate.Edge, first, second, candidate.Score);
        AddOrRecombine(LeftStateOf(edge, first, second), candidate.RightState, arc);

        if (HasRank(edge.Second, candidate.SecondRank + 1))
        {
            Offer(candidate.Edge, candidate.FirstRank, candidate.SecondRank + 1);
        }

        // The first rank advances only along the border of the grid, so that no cell is offered twice.
        if (candidate.SecondRank == 0 && HasRank(edge.First, candidate.FirstRank + 1))
        {
            Offer(candidate.Edge, candidate.FirstRank + 1, secondRank: 0);
        }
    }

    /// <summary>
    /// Puts the root's hypotheses between the sentence markers, after which they all recombine into one.
    /// </summary>
    private int AddGoal(int root)
    {
        _hypothesisOfStates.Clear();
        for (int rank = 0; HasRank(root, rank); rank++)
        {
            int index = HypothesisOf(root, rank);
            Hypothesis whole = Hypotheses[index];
            float change = _leftStates.RescoreAsSentence(whole.LeftState, whole.RightState);
            var arc = new HypothesisArc(Forest.None, index, Forest.None, whole.Score + (_modelWeight * change));
            AddOrRecombine(LeftStates.Empty, NgramTrie.EmptyContext, arc);
        }

        return Hypotheses.Count - 1;
    }

    private void AddOrRecombine(int leftState, uint rightState, HypothesisArc arc)
    {
        // A dictionary would fold the two halves of the key together. Mixing spreads them first, and is one to one.
        ulong key = SeededRandom.Mix(((ulong)rightState << 32) | (uint)leftState);
        ref int index = ref CollectionsMarshal.GetValueRefOrAddDefault(_hypothesisOfStates, key, out bool exists);
        if (!exists)
        {
            index = Hypotheses.Count;
            Hypotheses.Add() = new Hypothesis(arc.Score, leftState, rightState, Arcs.Count);
            Arcs.Add() = arc;
            return;
        }

        ref Hypothesis hypothesis = ref Hypotheses[index];
        if (_keepAllArcs || arc.Score > hypothesis.Score)
        {
            arc.Next = _keepAllArcs ? hypothesis.FirstArc : Forest.None;
            hypothesis.FirstArc = Arcs.Count;
            hypothesis.Score = Math.Max(hypothesis.Score, arc.Score);
            Arcs.Add() = arc;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SortBestFirst(Span<Hypothesis> hypotheses)
    {
        Span<long> keys = _sortKeys.Reset(hypotheses.Length);
        for (int i = 0; i < keys.Length; i++)
        {
            keys[i] = Priority.Of(hypotheses[i].Score, i);
        }

        keys.Sort(hypotheses);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsWithinMargin(float merit) => merit >= _bestMerit - _margin;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasRank(int node, int rank) => node != Forest.None && rank < _hypothesesOfNode[node].Count;

    /// <summary>The index of a node's hypothesis of some rank, where 0 is the best.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int HypothesisOf(int node, int rank) =>
        node == Forest.None ? Forest.None : _hypothesesOfNode[node].First + rank;

    private int LeftStateOf(in ForestEdge edge, int first, int second)
    {
        if (edge.IsLeaf)
        {
            return _leftStates.Of(forest.WordsOf(edge));
        }

        int firstState = Hypotheses[first].LeftState;
        return second == Forest.None ? firstState : _leftStates.Join(firstState, Hypotheses[second].LeftState);
    }

    private readonly record struct HypothesisRange(int First, int Count);

    /// <summary>
    /// A cell of an edge's grid that has been scored. It competes by its <paramref name="Merit"/>. That is its score,
    /// except that a translation of the whole sentence competes as it will in the end, between the sentence markers.
    /// </summary>
    private readonly record struct Candidate(
        int Edge,
        int FirstRank,
        int SecondRank,
        float Score,
        float Merit,
        uint RightState
    );
}
