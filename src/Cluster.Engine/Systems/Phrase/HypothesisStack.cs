using System.Numerics;
using System.Runtime.CompilerServices;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// The hypotheses being made for one number of covered words, which lie at the end of the lattice. It recombines those
/// with equal states, and keeps the <see cref="Threshold"/> that a candidate must reach. One object serves as each
/// stack in turn.
/// </summary>
internal sealed class HypothesisStack(Lattice lattice)
{
    // The empty hypothesis is in no stack's table, so its index marks a free slot.
    private const int FreeSlot = Lattice.EmptyHypothesis;

    // Every stack clears the table, so it starts small and grows only when it is half full.
    private const int SlotsPerBeamPlace = 4;
    private const int MostInitialSlots = 256;
    private const int GrowthFactor = 4;

    // Odd constants for multiplicative hashing, whose high bits are the best mixed.
    private const ulong CoverageMultiplier = 0x9E3779B97F4A7C15;
    private const ulong StateMultiplier = 0xBF58476D1CE4E5B9;
    private const int DroppedHashBits = 40;

    // A hash table with linear probing, from a coverage and a language model state to the index of their hypothesis.
    private readonly Arena<int> _slots = new();
    private readonly BestRanks _bestRanks = new();
    private Pruning _pruning;
    private bool _keepAllArcs;
    private int _firstHypothesis;

    /// <summary>
    /// The lowest rank worth adding: near enough to the best, and no worse than the last of a full beam. It only rises.
    /// </summary>
    public float Threshold { get; private set; }

    public int Count => lattice.Hypotheses.Count - _firstHypothesis;

    /// <summary>Starts an empty stack after the lattice's last hypothesis.</summary>
    public void Open(Pruning pruning, bool keepAllArcs)
    {
        _pruning = pruning;
        _keepAllArcs = keepAllArcs;
        _firstHypothesis = lattice.Hypotheses.Count;
        _bestRanks.Clear();
        int slots = Math.Min(SlotsPerBeamPlace * pruning.Beam, MostInitialSlots);
        _slots.Reset((int)BitOperations.RoundUpToPowerOf2((uint)slots)).Clear();
        Threshold = float.NegativeInfinity;
    }

    /// <summary>
    /// Adds a candidate that reaches the threshold, as a new hypothesis or as an arc into an equal one.
    /// </summary>
    /// <param name="coverage">The candidate's coverage.</param>
    /// <param name="state">The language model's state after its words.</param>
    /// <param name="futureCost">The estimate for the words that it leaves.</param>
    /// <param name="rank">Its score plus everything that is expected to follow.</param>
    /// <param name="arc">Its last phrase.</param>
    /// <param name="nextScore">What each orientation of the next phrase adds to the arc's score.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Coverage coverage, uint state, float futureCost, float rank, in Arc arc, in ByOrientation nextScore)
    {
        ref int slot = ref SlotOf(coverage, state);
        bool isNew = slot == FreeSlot;
        if (isNew)
        {
            slot = lattice.Hypotheses.Count;
            AddHypothesis(coverage, state, futureCost, rank);
        }

        ref Hypothesis hypothesis = ref lattice.Hypotheses[slot];
        Recombine(ref hypothesis, arc, nextScore);
        hypothesis.Rank = float.MaxNative(hypothesis.Rank, rank);
        Threshold = float.MaxNative(Threshold, rank - _pruning.Width);
        if (isNew && 2 * Count > _slots.Count)
        {
            GrowTable();
        }
    }

    /// <summary>Drops what fell behind, puts the best first, and returns the index of the first hypothesis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Close()
    {
        // Any number of hypotheses could tie at the threshold, so ties may double the beam and no more.
        int mostWithTies = 2 * _pruning.Beam;
        Span<Hypothesis> stack = lattice.Hypotheses.Items[_firstHypothesis..];
        int kept = 0;
        for (int i = 0; i < stack.Length; i++)
        {
            float rank = stack[i].Rank;
            if (rank > Threshold || (rank == Threshold && kept < mostWithTies))
            {
                stack[kept] = stack[i];
                if (rank > stack[0].Rank)
                {
                    (stack[0], stack[kept]) = (stack[kept], stack[0]);
                }

                kept++;
            }
        }

        lattice.Hypotheses.Count = _firstHypothesis + kept;
        return _firstHypothesis;
    }

    /// <summary>Appends a hypothesis that no arc leads to yet.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddHypothesis(Coverage coverage, uint state, float futureCost, float rank)
    {
        ref Hypothesis hypothesis = ref lattice.Hypotheses.Add();
        hypothesis.Coverage = coverage;
        hypothesis.LanguageModelState = state;
        hypothesis.BestScore.Monotone = float.NegativeInfinity;
        hypothesis.BestScore.Swap = float.NegativeInfinity;
        hypothesis.BestScore.Discontinuous = float.NegativeInfinity;
        hypothesis.FutureCost = futureCost;
        hypothesis.Rank = rank;
        hypothesis.LastArc = Arc.None;
        bool beamIsFull = _bestRanks.Add(rank, _pruning.Beam);
        if (beamIsFull)
        {
            Threshold = float.MaxNative(Threshold, _bestRanks.Worst);
        }
    }

    /// <summary>
    /// Keeps an arc if it is the best way into the hypothesis for some orientation, or if all are kept.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Recombine(ref Hypothesis hypothesis, in Arc arc, in ByOrientation nextScore)
    {
        ref ByOrientation best = ref hypothesis.BestScore;
        float monotone = arc.Score + nextScore.Monotone;
        float swap = arc.Score + nextScore.Swap;
        float discontinuous = arc.Score + nextScore.Discontinuous;

        // These comparisons are hard to predict, so they are joined without short-circuits into one branch.
        bool improves = (monotone > best.Monotone) | (swap > best.Swap) | (discontinuous > best.Discontinuous);
        if (_keepAllArcs | improves)
        {
            best.Monotone = float.MaxNative(best.Monotone, monotone);
            best.Swap = float.MaxNative(best.Swap, swap);
            best.Discontinuous = float.MaxNative(best.Discontinuous, discontinuous);
            ref Arc stored = ref lattice.Arcs.Add();
            stored = arc;
            stored.Previous = hypothesis.LastArc;
            hypothesis.LastArc = lattice.Arcs.Count - 1;
        }
    }

    /// <summary>The slot that holds the hypothesis with this coverage and state, or the free slot for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int SlotOf(Coverage coverage, uint state)
    {
        Span<int> slots = _slots.Items;
        ulong hash = ((coverage.Bits * CoverageMultiplier) + state) * StateMultiplier;
        for (int probe = (int)(hash >> DroppedHashBits); ; probe++)
        {
            ref int slot = ref slots[probe & (slots.Length - 1)];
            if (slot == FreeSlot)
            {
                return ref slot;
            }

            ref Hypothesis held = ref lattice.Hypotheses[slot];
            if (held.LanguageModelState == state && held.Coverage.Bits == coverage.Bits)
            {
                return ref slot;
            }
        }
    }

    private void GrowTable()
    {
        _slots.Reset(GrowthFactor * _slots.Count).Clear();
        for (int index = _firstHypothesis; index < lattice.Hypotheses.Count; index++)
        {
            ref Hypothesis hypothesis = ref lattice.Hypotheses[index];
            SlotOf(hypothesis.Coverage, hypothesis.LanguageModelState) = index;
        }
    }
}
