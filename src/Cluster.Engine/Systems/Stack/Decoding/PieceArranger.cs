using System.Runtime.CompilerServices;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Stack.Decoding;

/// <summary>
/// Finds the best target orders for the pieces of one bracket, by A* search with a beam (Wu and Ng, 1995).
/// <para>
/// A translation does not grow from left to right here. Each step takes one token or inner bracket, and inserts each
/// of its translations at each allowed place among the pieces that a hypothesis already has. A hypothesis fixes only an
/// order, with room for more between any two pieces, so it stands for every target length and every shift of its
/// pieces. Most new hypotheses are pruned at once, so each is first only a small <see cref="Move"/> on the agenda, and
/// becomes an <see cref="Arrangement"/> if it survives its step.
/// </para>
/// </summary>
internal sealed class PieceArranger(StackSystem system, PieceStore store, JoinEstimator joins)
{
    private readonly Agenda<Move> _agenda = new();

    // The score of the join before each slot of the hypothesis that is being extended.
    private readonly Arena<float> _joinScores = new();

    // The hypotheses of the last step and their slots, and the arenas in which those of the next step are built.
    private Arena<Arrangement> _arrangements = new();
    private Arena<Slot> _slots = new();
    private Arena<Arrangement> _nextArrangements = new();
    private Arena<Slot> _nextSlots = new();

    private Pruning _pruning;

    /// <summary>How many hypotheses have been scored for this bracket.</summary>
    public int HypothesisCount { get; private set; }

    /// <summary>The hypotheses that survived the last step, best first.</summary>
    public ReadOnlySpan<Arrangement> Arrangements => _arrangements.Items;

    public ReadOnlySpan<Slot> SlotsOf(in Arrangement arrangement) =>
        _slots.Items.Slice(arrangement.Slots.Start, arrangement.Slots.Count);

    /// <summary>Starts a bracket with the one hypothesis that has nothing between its edges.</summary>
    public void Start(Bracket bracket, in Pruning pruning)
    {
        _pruning = pruning;
        HypothesisCount = 0;
        TokenSet outside = default;
        outside.Add(bracket.Start - 1);
        outside.Add(bracket.End);
        _slots.Count = 0;
        _slots.Add() = Slot.EdgeAt(bracket.Start - 1);
        _slots.Add() = Slot.EdgeAt(bracket.End);
        _arrangements.Count = 0;
        _arrangements.Add() = new Arrangement { Covered = outside, Slots = new Slice(0, Arrangement.EdgeSlots) };
    }

    /// <summary>Covers the step's token in every hypothesis that lacks it, by a piece or by dropping it.</summary>
    public void Take(in SearchStep step)
    {
        // The gap filler chooses among each group's pieces again, so it needs each order of groups only once.
        int mostPerOrder = step.IsLast ? 1 : Pruning.MostArrangementsPerOrder;
        _agenda.Start(_pruning.ArrangementMargin, _pruning.MostArrangements, mostPerOrder);
        int limit = HypothesisCount + _pruning.MostHypothesesPerStep;
        for (int parent = 0; parent < _arrangements.Count && HypothesisCount < limit; parent++)
        {
            ref Arrangement arrangement = ref _arrangements[parent];
            if (arrangement.Covered.Has(step.Position))
            {
                // A word from an earlier step translates this token too.
                Offer(arrangement.Score, arrangement.OrderKey, new Move(parent, Move.Unchanged, Place: 0));
                continue;
            }

            foreach (int group in step.Groups)
            {
                OfferGroup(parent, group);
            }

            // A bracket or sentence is never translated as nothing.
            bool wouldEndEmpty = step.IsLast && arrangement.PieceCount == 0;
            if (float.IsFinite(step.DropScore) && !wouldEndEmpty)
            {
                OfferDrop(parent, step);
            }
        }

        BuildSurvivors(step);
    }

    /// <summary>
    /// A join is open while the source token after its left piece, or the one before its right piece, is uncovered,
    /// because that token's translation is likely to come between them.
    /// </summary>
    private static bool IsOpen(in TokenSet covered, int leftLast, int rightFirst) =>
        !covered.Has(leftLast + 1) || !covered.Has(rightFirst - 1);

    /// <summary>
    /// An order's key is a sum of these for its neighbouring groups, so an insertion updates it cheaply.
    /// </summary>
    private static ulong HashOfPair(int leftGroup, int rightGroup) =>
        SeededRandom.Mix(((ulong)(uint)leftGroup << 32) | (uint)rightGroup);

    private void Offer(float score, ulong orderKey, Move move)
    {
        if (score >= _agenda.Threshold)
        {
            _agenda.Add(score, orderKey, move);
        }
    }

    private void OfferDrop(int parent, in SearchStep step)
    {
        HypothesisCount++;
        ref Arrangement arrangement = ref _arrangements[parent];
        TokenSet covered = arrangement.Covered;
        covered.Add(step.Position);
        float scoreWithoutJoins = arrangement.ScoreWithoutJoins + (step.DropScore - step.FutureScore);
        float score = scoreWithoutJoins + ScoreJoins(SlotsOf(arrangement), covered);
        Offer(score, arrangement.OrderKey, new Move(parent, Move.Drop, Place: 0));
    }

    /// <summary>
    /// Sums the joins of some slots, given what is covered, and leaves each in <see cref="_joinScores"/>.
    /// </summary>
    private float ScoreJoins(ReadOnlySpan<Slot> slots, in TokenSet covered)
    {
        Span<float> scores = _joinScores.Reset(slots.Length);
        float sum = 0;
        for (int i = 1; i < slots.Length; i++)
        {
            bool isOpen = IsOpen(covered, slots[i - 1].Last, slots[i].First);
            float score = isOpen ? slots[i].Join.Open : slots[i].Join.Closed;
            scores[i] = score;
            sum += score;
        }

        return sum;
    }

    /// <summary>
    /// Offers a group's pieces at each place that is within the window of one of their source neighbours.
    /// </summary>
    private void OfferGroup(int parent, int groupIndex)
    {
        ref Arrangement arrangement = ref _arrangements[parent];
        ref PieceGroup group = ref store.Groups[groupIndex];
        if (arrangement.Covered.Overlaps(group.Tokens))
        {
            return;
        }

        ReadOnlySpan<Slot> slots = SlotsOf(arrangement);
        TokenSet covered = arrangement.Covered.Union(group.Tokens);
        float baseScore = arrangement.ScoreWithoutJoins - group.FutureScore + ScoreJoins(slots, covered);
        FindMonotonePlaces(slots, group.First, out int afterPredecessor, out int beforeSuccessor);

        // The place after the predecessor is usually the best, so it goes first to raise the threshold for the others.
        OfferGroupAt(parent, groupIndex, afterPredecessor, covered, baseScore);
        int window = system.Window;
        int firstPlace = Math.Max(1, Math.Min(afterPredecessor, beforeSuccessor) - window);
        int lastPlace = Math.Min(slots.Length - 1, Math.Max(afterPredecessor, beforeSuccessor) + window);
        for (int place = firstPlace; place <= lastPlace; place++)
        {
            bool isInWindow =
                Math.Abs(place - afterPredecessor) <= window || Math.Abs(place - beforeSuccessor) <= window;
            if (isInWindow && place != afterPredecessor)
            {
                OfferGroupAt(parent, groupIndex, place, covered, baseScore);
            }
        }
    }

    /// <summary>
    /// Finds the places next to the two slots whose sources most closely precede and follow a position.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FindMonotonePlaces(
        ReadOnlySpan<Slot> slots,
        int position,
        out int afterPredecessor,
        out int beforeSuccessor
    )
    {
        int predecessor = 0;
        int successor = slots.Length - 1;
        for (int i = 1; i < slots.Length - 1; i++)
        {
            int first = slots[i].First;
            if (first < position && first > slots[predecessor].First)
            {
                predecessor = i;
            }

            if (first > position && first < slots[successor].First)
            {
                successor = i;
            }
        }

        afterPredecessor = predecessor + 1;
        beforeSuccessor = successor;
    }

    /// <summary>
    /// Offers the pieces of a group at one place, best first, for as long as they might reach the threshold.
    /// </summary>
    /// <param name="parent">The index of the arrangement that is extended.</param>
    /// <param name="groupIndex">The index of the group.</param>
    /// <param name="place">The slot before which the piece goes.</param>
    /// <param name="covered">The tokens that are covered with it.</param>
    /// <param name="baseScore">The arrangement's score, given that coverage, without the group's future score.</param>
    private void OfferGroupAt(int parent, int groupIndex, int place, in TokenSet covered, float baseScore)
    {
        ref Arrangement arrangement = ref _arrangements[parent];
        ref PieceGroup group = ref store.Groups[groupIndex];
        ref Slot left = ref _slots[arrangement.Slots.Start + place - 1];
        ref Slot right = ref _slots[arrangement.Slots.Start + place];
        int bestPiece = group.Pieces.Start;

        // The piece breaks the join at its place. The two new joins are costly to score, so a bound comes first.
        float scoreWithoutPiece = baseScore - _joinScores[place];
        float optimisticScore = scoreWithoutPiece + _pruning.JoinAllowance;
        if (optimisticScore + store.Pieces[bestPiece].Estimate < _agenda.Threshold)
        {
            return;
        }

        // The channel's score for the order tightens the bound. An open join in source order has no such score yet.
        bool leftIsOpen = IsOpen(covered, left.Last, group.First);
        bool rightIsOpen = IsOpen(covered, group.Last, right.First);
        float leftOrder = leftIsOpen && left.First < group.First ? 0 : joins.OrderScore(left.Piece, bestPiece);
        float rightOrder = rightIsOpen && group.First < right.First ? 0 : joins.OrderScore(bestPiece, right.Piece);
        optimisticScore += leftOrder + rightOrder;

        ulong orderKey =
            arrangement.OrderKey
            + HashOfPair(left.Group, groupIndex)
            + HashOfPair(groupIndex, right.Group)
            - HashOfPair(left.Group, right.Group);
        for (int index = bestPiece; index < group.Pieces.End; index++)
        {
            ref Piece piece = ref store.Pieces[index];
            bool mayReachThreshold = optimisticScore + piece.Estimate >= _agenda.Threshold;
            if (!mayReachThreshold)
            {
                break;
            }

            if (piece.IsVariant)
            {
                continue;
            }

            HypothesisCount++;
            float leftJoin = joins.Between(left.Piece, index).Score(leftIsOpen);
            float rightJoin = joins.Between(index, right.Piece).Score(rightIsOpen);
            Offer(scoreWithoutPiece + piece.Estimate + leftJoin + rightJoin, orderKey, new Move(parent, index, place));
        }
    }

    /// <summary>Makes the moves that are left on the agenda the current arrangements.</summary>
    private void BuildSurvivors(in SearchStep step)
    {
        _nextArrangements.Count = 0;
        _nextSlots.Count = 0;
        foreach (ref readonly Agenda<Move>.Entry entry in _agenda.Prune())
        {
            Move move = entry.Item;
            ref Arrangement parent = ref _arrangements[move.Parent];
            Arrangement child = move.Piece switch
            {
                Move.Unchanged => Copy(parent),
                Move.Drop => CopyDropping(parent, step),
                _ => CopyInserting(parent, move.Piece, move.Place),
            };
            _nextArrangements.Add() = child with { Score = entry.Score, OrderKey = entry.Key };
        }

        (_arrangements, _nextArrangements) = (_nextArrangements, _arrangements);
        (_slots, _nextSlots) = (_nextSlots, _slots);
    }

    private Arrangement Copy(in Arrangement parent)
    {
        var slots = new Slice(_nextSlots.Count, parent.Slots.Count);
        SlotsOf(parent).CopyTo(_nextSlots.Add(slots.Count));
        return parent with { Slots = slots };
    }

    private Arrangement CopyDropping(in Arrangement parent, in SearchStep step)
    {
        TokenSet covered = parent.Covered;
        covered.Add(step.Position);
        return Copy(parent) with
        {
            Covered = covered,
            ScoreWithoutJoins = parent.ScoreWithoutJoins + (step.DropScore - step.FutureScore),
            DropScore = parent.DropScore + step.DropScore,
        };
    }

    private Arrangement CopyInserting(in Arrangement parent, int pieceIndex, int place)
    {
        ref Piece piece = ref store.Pieces[pieceIndex];
        ref PieceGroup group = ref store.Groups[piece.Group];
        ReadOnlySpan<Slot> oldSlots = SlotsOf(parent);
        Join leftJoin = joins.Between(oldSlots[place - 1].Piece, pieceIndex);
        Join rightJoin = joins.Between(pieceIndex, oldSlots[place].Piece);

        var slots = new Slice(_nextSlots.Count, oldSlots.Length + 1);
        Span<Slot> newSlots = _nextSlots.Add(slots.Count);
        oldSlots[..place].CopyTo(newSlots);
        newSlots[place] = new Slot(pieceIndex, piece.Group, group.First, group.Last, leftJoin);
        oldSlots[place..].CopyTo(newSlots[(place + 1)..]);
        newSlots[place + 1] = oldSlots[place] with { Join = rightJoin };
        return parent with
        {
            Covered = parent.Covered.Union(group.Tokens),
            Slots = slots,
            ScoreWithoutJoins = parent.ScoreWithoutJoins + (piece.Estimate - group.FutureScore),
        };
    }

    /// <summary>A hypothesis before it is built, as a change to one of the last step.</summary>
    /// <param name="Parent">The index of the arrangement that it changes.</param>
    /// <param name="Piece">The piece that it inserts, or <see cref="Unchanged"/> or <see cref="Drop"/>.</param>
    /// <param name="Place">The slot before which the piece goes.</param>
    private readonly record struct Move(int Parent, int Piece, int Place)
    {
        public const int Unchanged = -1;
        public const int Drop = -2;
    }
}
