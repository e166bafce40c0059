using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Stack;

/// <summary>A piece in an arrangement, with its source's first and last token and its join to the piece before.</summary>
internal readonly record struct Slot(int Piece, int Choice, int First, int Last, Join Join);

/// <summary>Pieces in their target order, between two edges.</summary>
/// <param name="Covered">The tokens that they translate, those that were dropped, and those beyond the edges.</param>
/// <param name="Slots">In <see cref="Arranger.Slots"/>.</param>
/// <param name="Gain">How far its score without joins, plus the estimate for the uncovered tokens, is from that of the empty arrangement.</param>
/// <param name="Dropped">The score of the dropped tokens.</param>
/// <param name="Rank">The gain with the joins.</param>
/// <param name="Key">Equal for arrangements that differ only in their choice of words.</param>
internal readonly record struct Arrangement(
    TokenSet Covered,
    Slice Slots,
    float Gain,
    float Dropped,
    float Rank,
    ulong Key
);

/// <summary>
/// Places the pieces of one bracket, by A* search with a beam. Each step takes one substring or token, and puts each of
/// its translations at each place among the pieces that a hypothesis already has. A place is only an order, with room
/// for more on either side, so one hypothesis stands for every target length and every shift of its pieces.
/// </summary>
internal sealed class Arranger(StackSystem system, Pieces pieces, Joins joins)
{
    private const int Unchanged = -1;
    private const int Drop = -2;

    private readonly Agenda<Move> _agenda = new();
    private readonly Arena<float> _joins = new();
    private Arena<Arrangement> _current = new();
    private Arena<Arrangement> _next = new();
    private Arena<Slot> _slots = new();
    private Arena<Slot> _nextSlots = new();
    private Pruning _pruning;

    /// <summary>The hypotheses made, which the caller resets.</summary>
    public int Nodes { get; set; }

    /// <summary>After the last step, best first.</summary>
    public ReadOnlySpan<Arrangement> Arrangements => _current.Items;

    public ReadOnlySpan<Slot> Slots(in Arrangement arrangement) =>
        _slots.Items.Slice(arrangement.Slots.Start, arrangement.Slots.Count);

    public void Start(int start, int end, in Pruning pruning)
    {
        _pruning = pruning;
        TokenSet beyond = default;
        beyond.Add(start - 1);
        beyond.Add(end);
        _slots.Reset(2)[0] = new Slot(Joins.Edge, Joins.Edge, start - 1, start - 1, default);
        _slots[1] = new Slot(Joins.Edge, Joins.Edge, end, end, default);
        _current.Reset(1)[0] = new Arrangement(beyond, new Slice(0, 2), 0, 0, 0, 0);
    }

    /// <summary>Covers a token in every hypothesis that has not yet, by one of the choices or by dropping it.</summary>
    /// <param name="position">The token, or any token of a substring.</param>
    /// <param name="choices">Indexes of <see cref="Pieces.Choices"/>.</param>
    /// <param name="dropped">The score of dropping it, or minus infinity.</param>
    /// <param name="future">The estimate that it had.</param>
    /// <param name="last">Whether no step follows.</param>
    public void Step(int position, ReadOnlySpan<int> choices, float dropped, float future, bool last)
    {
        // Filling the gaps chooses the words again, so it needs each order only once.
        _agenda.Start(_pruning.Width, _pruning.Arrangements, last ? 1 : _pruning.Variants);
        TokenSet token = default;
        token.Add(position);
        int limit = Nodes + _pruning.NodesPerStep;
        for (int from = 0; from < _current.Count && Nodes < limit; from++)
        {
            ref Arrangement old = ref _current[from];
            if (old.Covered.Has(position))
            {
                Offer(old.Rank, old.Key, new Move(from, Unchanged, 0));
                continue;
            }

            foreach (int choice in choices)
            {
                Place(from, choice);
            }

            // A bracket or sentence is never translated as nothing.
            if (float.IsFinite(dropped) && !(last && old.Slots.Count == 2))
            {
                Nodes++;
                Offer(
                    old.Gain + (dropped - future) + SumJoins(Slots(old), old.Covered.With(token)),
                    old.Key,
                    new Move(from, Drop, 0)
                );
            }
        }

        _next.Count = _nextSlots.Count = 0;
        foreach (ref readonly Agenda<Move>.Entry entry in _agenda.Prune())
        {
            Arrangement made = Apply(entry.Item) with { Rank = entry.Rank, Key = entry.Key };
            _next.Add() =
                entry.Item.Piece != Drop
                    ? made
                    : made with
                    {
                        Covered = made.Covered.With(token),
                        Gain = made.Gain + (dropped - future),
                        Dropped = made.Dropped + dropped,
                    };
        }

        (_current, _next, _slots, _nextSlots) = (_next, _current, _nextSlots, _slots);
    }

    /// <summary>A join is open while a token next to its two sources could still come between them.</summary>
    private static bool IsOpen(in TokenSet covered, int leftLast, int rightFirst) =>
        !covered.Has(leftLast + 1) || !covered.Has(rightFirst - 1);

    private static ulong Key(int left, int right) => SeededRandom.Mix(((ulong)(uint)left << 32) | (uint)right);

    private void Offer(float rank, ulong key, Move move)
    {
        if (rank >= _agenda.Threshold)
        {
            _agenda.Add(rank, key, move);
        }
    }

    /// <summary>Leaves the score of the join before each slot in <see cref="_joins"/>.</summary>
    private float SumJoins(ReadOnlySpan<Slot> slots, in TokenSet covered)
    {
        Span<float> scores = _joins.Reset(slots.Length);
        float sum = 0;
        for (int i = 1; i < slots.Length; i++)
        {
            sum += scores[i] = IsOpen(covered, slots[i - 1].Last, slots[i].First)
                ? slots[i].Join.Open
                : slots[i].Join.Closed;
        }

        return sum;
    }

    private void Place(int from, int index)
    {
        ref Arrangement old = ref _current[from];
        ref Choice choice = ref pieces.Choices[index];
        if (old.Covered.Overlaps(choice.Tokens))
        {
            return;
        }

        ReadOnlySpan<Slot> slots = Slots(old);
        TokenSet covered = old.Covered.With(choice.Tokens);
        float rank = old.Gain - choice.Future + SumJoins(slots, covered);
        int before = 0,
            after = slots.Length - 1;
        for (int i = 1; i < slots.Length - 1; i++)
        {
            before = slots[i].First < choice.First && slots[i].First > slots[before].First ? i : before;
            after = slots[i].First > choice.First && slots[i].First < slots[after].First ? i : after;
        }

        // The place after its neighbour in the source is usually the best, and raises the threshold for the others.
        PlaceAt(from, index, before + 1, covered, rank);
        int window = system.Window;
        for (
            int place = Math.Max(1, Math.Min(before + 1, after) - window);
            place <= Math.Min(slots.Length - 1, Math.Max(before + 1, after) + window);
            place++
        )
        {
            if (place != before + 1 && (Math.Abs(place - before - 1) <= window || Math.Abs(place - after) <= window))
            {
                PlaceAt(from, index, place, covered, rank);
            }
        }
    }

    private void PlaceAt(int from, int index, int place, in TokenSet covered, float rank)
    {
        ref Arrangement old = ref _current[from];
        ref Choice choice = ref pieces.Choices[index];
        ref Slot left = ref _slots[old.Slots.Start + place - 1];
        ref Slot right = ref _slots[old.Slots.Start + place];
        rank -= _joins[place];
        float hope = rank + _pruning.Slack;
        if (hope + pieces.All[choice.Pieces.Start].Estimate < _agenda.Threshold)
        {
            return;
        }

        (bool openLeft, bool openRight) = (
            IsOpen(covered, left.Last, choice.First),
            IsOpen(covered, choice.Last, right.First)
        );
        hope +=
            (openLeft && left.First < choice.First ? 0 : joins.Order(left.Piece, choice.Pieces.Start))
            + (openRight && choice.First < right.First ? 0 : joins.Order(choice.Pieces.Start, right.Piece));
        ulong key = old.Key + Key(left.Choice, index) + Key(index, right.Choice) - Key(left.Choice, right.Choice);
        for (
            int piece = choice.Pieces.Start;
            piece < choice.Pieces.End && hope + pieces.All[piece].Estimate >= _agenda.Threshold;
            piece++
        )
        {
            if (pieces.All[piece].IsVariant)
            {
                continue;
            }

            Nodes++;
            (Join first, Join second) = (joins.Between(left.Piece, piece), joins.Between(piece, right.Piece));
            Offer(
                rank
                    + pieces.All[piece].Estimate
                    + (openLeft ? first.Open : first.Closed)
                    + (openRight ? second.Open : second.Closed),
                key,
                new Move(from, piece, place)
            );
        }
    }

    private Arrangement Apply(Move move)
    {
        ref Arrangement old = ref _current[move.From];
        ReadOnlySpan<Slot> slots = Slots(old);
        var range = new Slice(_nextSlots.Count, slots.Length + (move.Piece < 0 ? 0 : 1));
        Span<Slot> made = _nextSlots.Add(range.Count);
        slots.CopyTo(made);
        if (move.Piece < 0)
        {
            return old with { Slots = range };
        }

        ref Piece piece = ref pieces.All[move.Piece];
        ref Choice choice = ref pieces.Choices[piece.Choice];
        slots[move.Place..].CopyTo(made[(move.Place + 1)..]);
        made[move.Place] = new Slot(
            move.Piece,
            piece.Choice,
            choice.First,
            choice.Last,
            joins.Between(slots[move.Place - 1].Piece, move.Piece)
        );
        made[move.Place + 1] = slots[move.Place] with { Join = joins.Between(move.Piece, slots[move.Place].Piece) };
        return old with
        {
            Covered = old.Covered.With(choice.Tokens),
            Slots = range,
            Gain = old.Gain + (piece.Estimate - choice.Future),
        };
    }

    /// <summary>A hypothesis before it is built: a piece goes before the slot at a place of an older one.</summary>
    private readonly record struct Move(int From, int Piece, int Place);
}
