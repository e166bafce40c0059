using System.Runtime.InteropServices;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Search.Forests;

/// <summary>The translations of a node that begin and end alike, with the best one's score and a list of the ways to make them.</summary>
internal record struct Item(float Score, int Opening, uint Ending, int FirstArc);

/// <summary>An edge with an item for each of its nodes, and the score of the result.</summary>
internal record struct ItemArc(int Edge, int First, int Second, float Score, int Next);

/// <summary>
/// Applies the language model to a forest by cube pruning (Chiang, 2007). Each node, children first, takes combinations of
/// its children's items from an agenda, roughly best first. A node that lags in the forest gets a narrower margin.
/// With no limits every combination is tried, and the result is exact for any order of model.
/// </summary>
internal sealed class CubeSearch(Forest forest)
{
    /// <summary>However wide the beam, a sentence gets about this many steps.</summary>
    private const int MostSteps = 4_000_000;

    private readonly Openings _openings = new();
    private readonly Arena<float> _lags = new();
    private readonly Arena<(int First, int Count)> _itemsOf = new();
    private readonly Arena<Candidate> _candidates = new();
    private readonly Arena<long> _order = new();
    private readonly PriorityQueue<int, long> _agenda = new();
    private readonly Dictionary<ulong, int> _merged = [];
    private NgramTrie _model;
    private float _weight;
    private bool _keepAllArcs;

    public Arena<Item> Items { get; } = new();

    public Arena<ItemArc> Arcs { get; } = new();

    /// <summary>Returns the item of whole sentences. Its arcs have no edge, and each leads to an item of the root.</summary>
    /// <param name="root">The node of the whole sentence.</param>
    /// <param name="model">The language model.</param>
    /// <param name="weight">Its weight, for a log10 probability.</param>
    /// <param name="pruning">The limits.</param>
    /// <param name="keepAllArcs">Whether to keep what an n-best list needs. That does not change the search.</param>
    public int Run(int root, NgramTrie model, float weight, ForestPruning pruning, bool keepAllArcs)
    {
        (_model, _weight, _keepAllArcs, Items.Count, Arcs.Count) = (model, weight, keepAllArcs, 0, 0);
        _openings.Clear(model);
        _itemsOf.Reset(root + 1);
        Span<float> lags = _lags.Reset(root + 1);
        forest.MeasureLags(root, lags);
        int beam = Math.Min(pruning.Beam, 1 + (MostSteps / (lags.Length - lags.Count(float.PositiveInfinity))));
        for (int node = 0; node <= root; node++)
        {
            if (float.IsFinite(lags[node]))
            {
                bool whole = forest.Nodes[node].Start == 0 && forest.Nodes[node].End == forest.Nodes[root].End;
                Fill(node, lags[node], whole, beam, Math.Max(0, pruning.Width - (lags[node] / 3)));
            }
        }

        _merged.Clear();
        for (int index = _itemsOf[root].First; index < _itemsOf[root].First + _itemsOf[root].Count; index++)
        {
            Item item = Items[index];
            Merge(
                Openings.Empty,
                NgramTrie.EmptyContext,
                new ItemArc(
                    Forest.None,
                    index,
                    Forest.None,
                    item.Score + (weight * _openings.Close(item.Opening, item.Ending)),
                    Forest.None
                )
            );
        }

        return Items.Count - 1;
    }

    private void Fill(int node, float lag, bool whole, int beam, float width)
    {
        _agenda.Clear();
        _merged.Clear();
        _candidates.Count = 0;
        float best = float.NegativeInfinity;
        for (int edge = forest.Nodes[node].FirstEdge; edge != Forest.None; edge = forest.Edges[edge].Next)
        {
            if (forest.Survives(forest.Edges[edge], lag, out _))
            {
                Offer(edge, 0, 0, whole, width, ref best);
            }
        }

        int first = Items.Count;
        for (
            int step = 0;
            step < beam && _agenda.TryDequeue(out int index, out _) && _candidates[index].Rank >= best - width;
            step++
        )
        {
            Candidate taken = _candidates[index];
            ref ForestEdge edge = ref forest.Edges[taken.Edge];
            var arc = new ItemArc(
                taken.Edge,
                ItemOf(edge.First, taken.First),
                ItemOf(edge.Second, taken.Second),
                taken.Score,
                Forest.None
            );
            Merge(OpeningOf(edge, arc.First, arc.Second), taken.Ending, arc);

            // Each cell of the grid has one neighbour that offers it.
            if (edge.Second != Forest.None && taken.Second + 1 < _itemsOf[edge.Second].Count)
            {
                Offer(taken.Edge, taken.First, taken.Second + 1, whole, width, ref best);
            }

            if (!edge.IsLeaf && taken.Second == 0 && taken.First + 1 < _itemsOf[edge.First].Count)
            {
                Offer(taken.Edge, taken.First + 1, 0, whole, width, ref best);
            }
        }

        Span<long> order = _order.Reset(Items.Count - first);
        for (int i = 0; i < order.Length; i++)
        {
            order[i] = Priority.Of(Items[first + i].Score, i);
        }

        order.Sort(Items.Items[first..]);
        _itemsOf[node] = (first, Items.Count - first);
    }

    private void Offer(int index, int firstRank, int secondRank, bool whole, float width, ref float best)
    {
        ref ForestEdge edge = ref forest.Edges[index];
        (int first, int second) = (ItemOf(edge.First, firstRank), ItemOf(edge.Second, secondRank));
        uint state = edge.IsLeaf ? NgramTrie.EmptyContext : Items[first].Ending;
        float score =
            edge.Score + (edge.IsLeaf ? _weight * _model.Score(ref state, forest.WordsOf(edge)) : Items[first].Score);
        if (second != Forest.None)
        {
            score +=
                Items[second].Score
                + (_weight * _openings.Rescore(ref state, Items[second].Opening, Items[second].Ending));
        }

        // A translation of the whole sentence competes as it will in the end, between the sentence markers.
        float rank = whole ? score + (_weight * _openings.Close(OpeningOf(edge, first, second), state)) : score;
        best = Math.Max(best, rank);
        if (rank >= best - width)
        {
            _agenda.Enqueue(_candidates.Count, Priority.Of(rank, _candidates.Count));
            _candidates.Add() = new Candidate(index, firstRank, secondRank, score, rank, state);
        }
    }

    private int ItemOf(int node, int rank) => node == Forest.None ? Forest.None : _itemsOf[node].First + rank;

    private int OpeningOf(in ForestEdge edge, int first, int second) =>
        edge.IsLeaf ? _openings.Of(forest.WordsOf(edge))
        : second == Forest.None ? Items[first].Opening
        : _openings.Join(Items[first].Opening, Items[second].Opening);

    private void Merge(int opening, uint ending, ItemArc arc)
    {
        // Mixing is one to one, and spreads the bits that a dictionary would fold together.
        ref int index = ref CollectionsMarshal.GetValueRefOrAddDefault(
            _merged,
            SeededRandom.Mix(((ulong)ending << 32) | (uint)opening),
            out bool known
        );
        if (!known)
        {
            index = Items.Count;
            Items.Add() = new Item(arc.Score, opening, ending, Arcs.Count);
            Arcs.Add() = arc;
            return;
        }

        ref Item item = ref Items[index];
        if (_keepAllArcs || arc.Score > item.Score)
        {
            Arcs.Add() = arc with { Next = _keepAllArcs ? item.FirstArc : Forest.None };
            (item.Score, item.FirstArc) = (Math.Max(item.Score, arc.Score), Arcs.Count - 1);
        }
    }

    /// <summary>An edge with the ranks of an item of each of its nodes.</summary>
    private readonly record struct Candidate(int Edge, int First, int Second, float Score, float Rank, uint Ending);
}
