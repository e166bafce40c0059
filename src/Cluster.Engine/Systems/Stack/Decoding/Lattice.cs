using System.Runtime.CompilerServices;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Stack.Decoding;

/// <summary>
/// The translations of one bracket as a graph, which the <see cref="GapFiller"/> makes and <see cref="LatticePaths"/>
/// reads. It has a start node for each arrangement, and every complete path ends in its last node.
/// </summary>
internal sealed class Lattice
{
    public Arena<LatticeNode> Nodes { get; } = new();

    public Arena<LatticeArc> Arcs { get; } = new();

    public int FinalNode => Nodes.Count - 1;

    public void Clear()
    {
        Nodes.Count = 0;
        Arcs.Count = 0;
    }

    /// <summary>Adds an arc to the linked list of those that lead into a node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddArc(in LatticeArc arc, int toNode)
    {
        ref LatticeNode node = ref Nodes[toNode];
        Arcs.Add() = arc with { PreviousArc = node.LastArc };
        node.LastArc = Arcs.Count - 1;
        node.Score = Math.Max(node.Score, arc.Score);
    }
}

/// <summary>
/// The partial translations that have the same language model state, and the same groups of pieces to come.
/// </summary>
/// <param name="NextSlot">The slot to fill next, as the <see cref="GapFiller"/> numbers them.</param>
/// <param name="LastPiece">The last piece of the best of them, or <see cref="Piece.Edge"/>.</param>
/// <param name="State">Their language model state.</param>
/// <param name="Score">The score of the best of them.</param>
/// <param name="LastArc">The newest arc into the node, or <see cref="LatticeArc.None"/>.</param>
internal record struct LatticeNode(int NextSlot, int LastPiece, uint State, float Score, int LastArc)
{
    public readonly bool IsStart => LastArc == LatticeArc.None;
}

/// <summary>Continues a partial translation with up to two fillers, and then a piece or the right edge.</summary>
/// <param name="From">The node that it leaves.</param>
/// <param name="Piece">The index of the piece, or <see cref="Decoding.Piece.Edge"/>.</param>
/// <param name="FirstFiller">The first of two fillers, or <see cref="None"/> if there are fewer.</param>
/// <param name="SecondFiller">The filler next to the piece, or <see cref="None"/>.</param>
/// <param name="Score">The score of the best path from a start that ends with this arc.</param>
/// <param name="State">The language model state after it.</param>
internal readonly record struct LatticeArc(
    int From,
    int Piece,
    short FirstFiller,
    short SecondFiller,
    float Score,
    uint State
)
{
    /// <summary>Stands for no arc, and for no filler.</summary>
    public const int None = -1;

    /// <summary>The arc into the same node that was added before this one, or <see cref="None"/>.</summary>
    public int PreviousArc { get; init; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LatticeArc WithFillers(short first, short second) => new(From, Piece, first, second, Score, State);
}
