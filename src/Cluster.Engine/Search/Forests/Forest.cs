using System.Runtime.CompilerServices;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Search.Forests;

/// <summary>
/// All the derivations of one sentence, packed into a hypergraph in which they share their parts. Every chart system
/// builds one, so that <see cref="CubeSearch"/>, <see cref="BestTrees"/> and <see cref="TreeReader"/> serve them all.
/// <para>
/// Nodes and edges are known by their indexes. A node must have all its edges before another edge uses it, and must be
/// added before that edge's head. The indexes are then in bottom-up order, and Viterbi scores can be kept up to date as
/// edges arrive. One thread owns a forest, and reuses it for each sentence.
/// </para>
/// </summary>
internal sealed class Forest
{
    /// <summary>In place of the index of a node or an edge, where there is none.</summary>
    public const int None = -1;

    // The target words of the leaves. A copied word that the target vocabulary lacks has a negative id.
    private readonly Arena<int> _words = new();
    private float _margin;

    public Arena<ForestNode> Nodes { get; } = new();

    public Arena<ForestEdge> Edges { get; } = new();

    /// <summary>
    /// Empties the forest. It will then prune edges that are more than <paramref name="margin"/> behind the best.
    /// </summary>
    public void Clear(float margin)
    {
        Nodes.Count = 0;
        Edges.Count = 0;
        _words.Count = 0;
        _margin = margin;
    }

    /// <summary>Adds a node, as yet with no edges, for a run of source tokens, and returns its index.</summary>
    public int AddNode(int start, int end)
    {
        Nodes.Add() = new ForestNode
        {
            Start = start,
            End = end,
            FirstEdge = None,
            BestEdge = None,
            Inside = float.NegativeInfinity,
        };
        return Nodes.Count - 1;
    }

    /// <summary>Adds an edge that makes a node from target words.</summary>
    /// <param name="head">The node.</param>
    /// <param name="words">At least one, if the language model is to be applied to the forest.</param>
    /// <param name="rule">See <see cref="ForestEdge.Rule"/>.</param>
    /// <param name="score">Its weighted features, apart from the language model.</param>
    /// <param name="estimate">The weighted language model score of the words with no context.</param>
    public void AddLeaf(int head, ReadOnlySpan<int> words, int rule, float score, float estimate)
    {
        if (TryAdd(head, None, None, rule, score, score + estimate))
        {
            ref ForestEdge edge = ref Edges[Edges.Count - 1];
            edge.FirstWord = _words.Count;
            edge.WordCount = words.Length;
            words.CopyTo(_words.Add(words.Length));
        }
    }

    /// <summary>
    /// Adds an edge that makes a node from two in target order, or from one if the second is <see cref="None"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddEdge(int head, int first, int second, int rule, float score)
    {
        float secondInside = second == None ? 0 : Nodes[second].Inside;
        TryAdd(head, first, second, rule, score, score + Nodes[first].Inside + secondInside);
    }

    public ReadOnlySpan<int> WordsOf(in ForestEdge leaf) => _words.Items.Slice(leaf.FirstWord, leaf.WordCount);

    /// <summary>
    /// Finds the lag of each node up to the root: how far the best whole derivation through it scores below the best of
    /// all. This is the outside pass of inside-outside pruning. The lag is infinite for a node that is beyond the
    /// margin, or that the root does not use.
    /// </summary>
    public void MeasureLags(int root, Span<float> lags)
    {
        lags.Fill(float.PositiveInfinity);
        lags[root] = 0;
        for (int node = root; node >= 0; node--)
        {
            if (float.IsFinite(lags[node]))
            {
                PassLagDown(node, lags);
            }
        }
    }

    /// <summary>
    /// Whether the best whole derivation through an edge is within the margin, given the lag of its head.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Survives(in ForestEdge edge, float headLag) => LagOf(edge, headLag) <= _margin;

    /// <summary>Visits the edges of a node's best derivation, from the top. <see cref="None"/> has no edges.</summary>
    public void VisitBest(int node, Action<ForestEdge> visit)
    {
        if (node == None)
        {
            return;
        }

        ForestEdge edge = Edges[Nodes[node].BestEdge];
        visit(edge);
        VisitBest(edge.First, visit);
        VisitBest(edge.Second, visit);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float LagOf(in ForestEdge edge, float headLag) => headLag + (Nodes[edge.Head].Inside - edge.Inside);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PassLagDown(int node, Span<float> lags)
    {
        for (int index = Nodes[node].FirstEdge; index != None; index = Edges[index].Next)
        {
            ref ForestEdge edge = ref Edges[index];
            float lag = LagOf(edge, lags[node]);
            if (!edge.IsLeaf && lag <= _margin)
            {
                lags[edge.First] = Math.Min(lags[edge.First], lag);
                if (edge.Second != None)
                {
                    lags[edge.Second] = Math.Min(lags[edge.Second], lag);
                }
            }
        }
    }

    /// <summary>Adds an edge, unless it is already more than the margin behind the best edge of its head.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryAdd(int head, int first, int second, int rule, float score, float inside)
    {
        ref ForestNode node = ref Nodes[head];
        if (inside < node.Inside - _margin)
        {
            return false;
        }

        if (inside > node.Inside || node.BestEdge == None)
        {
            node.Inside = inside;
            node.BestEdge = Edges.Count;
        }

        Edges.Add() = new ForestEdge
        {
            Head = head,
            First = first,
            Second = second,
            Next = node.FirstEdge,
            Rule = rule,
            Score = score,
            Inside = inside,
        };
        node.FirstEdge = Edges.Count - 1;
        return true;
    }
}
