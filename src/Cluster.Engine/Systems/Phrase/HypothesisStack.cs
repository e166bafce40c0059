using System.Numerics;
using System.Runtime.CompilerServices;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// The hypotheses being made for one number of covered words, at the end of the lattice. It merges equal ones, and keeps
/// the <see cref="Threshold"/> that a candidate must reach: near the best, and above the worst of a full beam.
/// </summary>
internal sealed class HypothesisStack(Lattice lattice)
{
    private readonly Arena<int> _slots = new();

    // A min-heap of the ranks with which the best hypotheses entered. Merging only raises a rank, so its top is a safe bound.
    private readonly Arena<float> _ranks = new();
    private Pruning _pruning;
    private bool _keepAllArcs;
    private int _first;

    public float Threshold { get; private set; }

    public void Open(Pruning pruning, bool keepAllArcs)
    {
        (_pruning, _keepAllArcs) = (pruning, keepAllArcs);
        _first = lattice.Hypotheses.Count;
        _ranks.Count = 0;
        _slots.Reset((int)BitOperations.RoundUpToPowerOf2((uint)Math.Min(4 * pruning.Beam, 256))).Clear();
        Threshold = float.NegativeInfinity;
    }

    /// <summary>Adds a candidate that reaches the threshold. <paramref name="after"/> is what each next orientation adds to the arc's score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Coverage coverage, uint state, float future, float rank, in Arc arc, in ByOrientation after)
    {
        ref int slot = ref Slot(coverage, state);
        bool isNew = slot == 0;
        if (isNew)
        {
            slot = lattice.Hypotheses.Count;
            ref Hypothesis made = ref lattice.Hypotheses.Add();
            made = new Hypothesis
            {
                Coverage = coverage,
                State = state,
                Future = future,
                Rank = rank,
                LastArc = Arc.None,
            };
            made.Best[0] = made.Best[1] = made.Best[2] = float.NegativeInfinity;
            CountRank(rank);
        }

        ref Hypothesis hypothesis = ref lattice.Hypotheses[slot];
        (float monotone, float swap, float other) = (arc.Score + after[0], arc.Score + after[1], arc.Score + after[2]);
        if (_keepAllArcs | (monotone > hypothesis.Best[0]) | (swap > hypothesis.Best[1]) | (other > hypothesis.Best[2]))
        {
            hypothesis.Best[0] = float.MaxNative(hypothesis.Best[0], monotone);
            hypothesis.Best[1] = float.MaxNative(hypothesis.Best[1], swap);
            hypothesis.Best[2] = float.MaxNative(hypothesis.Best[2], other);
            ref Arc stored = ref lattice.Arcs.Add();
            stored = arc;
            stored.Previous = hypothesis.LastArc;
            hypothesis.LastArc = lattice.Arcs.Count - 1;
        }

        hypothesis.Rank = float.MaxNative(hypothesis.Rank, rank);
        Threshold = float.MaxNative(Threshold, rank - _pruning.Width);
        if (isNew && 2 * (lattice.Hypotheses.Count - _first) > _slots.Count)
        {
            Rehash();
        }
    }

    /// <summary>Drops what fell behind, puts the best first, and returns the index of the first hypothesis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Close()
    {
        Span<Hypothesis> made = lattice.Hypotheses.Items[_first..];
        int kept = 0;
        for (int i = 0; i < made.Length; i++)
        {
            // Ties at the threshold could be any number, so the beam is allowed to double and no more.
            if (made[i].Rank > Threshold || (made[i].Rank == Threshold && kept < 2 * _pruning.Beam))
            {
                made[kept] = made[i];
                if (made[kept].Rank > made[0].Rank)
                {
                    (made[0], made[kept]) = (made[kept], made[0]);
                }

                kept++;
            }
        }

        lattice.Hypotheses.Count = _first + kept;
        return _first;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int Slot(Coverage coverage, uint state)
    {
        Span<int> slots = _slots.Items;
        int slot = (int)((((coverage.Bits * 0x9E3779B97F4A7C15) + state) * 0xBF58476D1CE4E5B9) >> 40);
        while (true)
        {
            ref int index = ref slots[slot++ & (slots.Length - 1)];
            if (
                index == 0
                || (
                    lattice.Hypotheses[index].State == state && lattice.Hypotheses[index].Coverage.Bits == coverage.Bits
                )
            )
            {
                return ref index;
            }
        }
    }

    private void Rehash()
    {
        _slots.Reset(4 * _slots.Count).Clear();
        for (int index = _first; index < lattice.Hypotheses.Count; index++)
        {
            Slot(lattice.Hypotheses[index].Coverage, lattice.Hypotheses[index].State) = index;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CountRank(float rank)
    {
        if (_ranks.Count < _pruning.Beam)
        {
            _ranks.Add() = rank;
            if (_ranks.Count < _pruning.Beam)
            {
                return;
            }

            for (int parent = (_ranks.Count / 2) - 1; parent >= 0; parent--)
            {
                SiftDown(_ranks.Items, parent, _ranks[parent]);
            }
        }
        else
        {
            SiftDown(_ranks.Items, 0, rank);
        }

        Threshold = float.MaxNative(Threshold, _ranks[0]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SiftDown(Span<float> heap, int hole, float value)
    {
        for (int child; (child = (2 * hole) + 1) < heap.Length; hole = child)
        {
            child += child + 1 < heap.Length && heap[child + 1] < heap[child] ? 1 : 0;
            if (heap[child] >= value)
            {
                break;
            }

            heap[hole] = heap[child];
        }

        heap[hole] = value;
    }
}
