using System.Runtime.CompilerServices;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Search.Forests;

/// <summary>All the ways to translate one run of source tokens as one kind of thing. Target words with no source have an empty run.</summary>
internal struct ForestNode
{
    public int Start;
    public int End;

    /// <summary>The head of a list that <see cref="ForestEdge.Next"/> links.</summary>
    public int FirstEdge;
    public int BestEdge;

    /// <summary>The score of the best derivation, in which the language model sees each leaf alone.</summary>
    public float Inside;
}

/// <summary>One way to make a node: from target words, from one node, or from two in target order.</summary>
internal struct ForestEdge
{
    public int Head;
    public int First;
    public int Second;
    public int Next;

    /// <summary>What the system that built the forest needs to describe this edge.</summary>
    public int Rule;

    /// <summary>Its weighted features, apart from the language model.</summary>
    public float Score;
    public float Inside;

    /// <summary>A leaf's place in <see cref="Forest.Words"/>.</summary>
    public int Words;
    public int Length;

    public readonly bool IsLeaf => First == Forest.None;
}

/// <summary>
/// The packed derivations of one sentence, as every chart system builds them. A node must have all its edges before an edge
/// uses it, and must come before that edge's head. Viterbi scores are then kept as edges arrive. One thread owns and reuses it.
/// </summary>
internal sealed class Forest
{
    public const int None = -1;

    private float _margin;

    public Arena<ForestNode> Nodes { get; } = new();

    public Arena<ForestEdge> Edges { get; } = new();

    /// <summary>The leaves' target words. A copied word that the target vocabulary lacks is negative.</summary>
    public Arena<int> Words { get; } = new();

    /// <summary>Empties the forest. It will drop edges that are more than <paramref name="margin"/> behind.</summary>
    public void Clear(float margin) => (Nodes.Count, Edges.Count, Words.Count, _margin) = (0, 0, 0, margin);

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

    /// <summary>Adds at least one word, whose weighted language model score with no context is <paramref name="estimate"/>.</summary>
    public void AddLeaf(int head, ReadOnlySpan<int> words, int rule, float score, float estimate)
    {
        if (Add(head, None, None, rule, score, score + estimate))
        {
            ref ForestEdge edge = ref Edges[Edges.Count - 1];
            (edge.Words, edge.Length) = (Words.Count, words.Length);
            words.CopyTo(Words.Add(words.Length));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddEdge(int head, int first, int second, int rule, float score) =>
        Add(
            head,
            first,
            second,
            rule,
            score,
            score + Nodes[first].Inside + (second == None ? 0 : Nodes[second].Inside)
        );

    public ReadOnlySpan<int> WordsOf(in ForestEdge leaf) => Words.Items.Slice(leaf.Words, leaf.Length);

    /// <summary>
    /// For each node, how far the best whole derivation through it is behind the best of all. That is infinite for
    /// a node which is beyond the margin, or which the root does not use.
    /// </summary>
    public void MeasureLags(int root, Span<float> lags)
    {
        lags.Fill(float.PositiveInfinity);
        lags[root] = 0;
        for (int node = root; node >= 0; node--)
        {
            for (
                int index = float.IsFinite(lags[node]) ? Nodes[node].FirstEdge : None;
                index != None;
                index = Edges[index].Next
            )
            {
                ref ForestEdge edge = ref Edges[index];
                if (!edge.IsLeaf && Survives(edge, lags[node], out float lag))
                {
                    lags[edge.First] = Math.Min(lags[edge.First], lag);
                    if (edge.Second != None)
                    {
                        lags[edge.Second] = Math.Min(lags[edge.Second], lag);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Survives(in ForestEdge edge, float headLag, out float lag) =>
        (lag = headLag + (Nodes[edge.Head].Inside - edge.Inside)) <= _margin;

    /// <summary>Visits the edges of a node's best derivation.</summary>
    public void VisitBest(int node, Action<ForestEdge> visit)
    {
        if (node != None)
        {
            ForestEdge edge = Edges[Nodes[node].BestEdge];
            visit(edge);
            VisitBest(edge.First, visit);
            VisitBest(edge.Second, visit);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Add(int head, int first, int second, int rule, float score, float inside)
    {
        ref ForestNode node = ref Nodes[head];
        if (inside < node.Inside - _margin)
        {
            return false;
        }

        if (inside > node.Inside || node.BestEdge == None)
        {
            (node.Inside, node.BestEdge) = (inside, Edges.Count);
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
