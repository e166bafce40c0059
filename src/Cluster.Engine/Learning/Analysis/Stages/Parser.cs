using System.Runtime.Intrinsics;
using Cluster.Engine.Learning.Analysis.Perceptrons;

namespace Cluster.Engine.Learning.Analysis.Stages;

/// <summary>
/// Finds each word's head by beam search over the moves of an arc-standard parser. Every path has the same number of moves
/// and ends in one projective tree. An instance is one thread's scratch memory.
/// </summary>
internal sealed class Parser
{
    public const int Moves = 3;

    private const int Beam = 8;

    private readonly uint[] _features = new uint[Features.Most];
    private readonly (int Score, int State, Move Move)[] _best = new (int, int, Move)[Beam];
    private ParserState[] _states = [];
    private uint[] _ahead = [];
    private int _count;
    private int _finished;

    /// <summary>Sets the head of each word.</summary>
    public void Parse(Sheet sheet, ReadOnlySpan<sbyte> table)
    {
        Start(sheet);
        int first = 0;
        for (int step = 0; step < (2 * sheet.Count) - 1; step++)
        {
            first = Advance(sheet, table, first, _count, gold: -1, default, 0);
        }

        _finished = first;
        Choose(sheet, 0);
    }

    /// <summary>Sets the heads of another of the last search's trees, which are ranked from 0. Returns false if it has too few.</summary>
    public bool Choose(Sheet sheet, int rank)
    {
        if (_finished + rank >= _count)
        {
            return false;
        }

        sheet[_states[_finished + rank].Top].Head = -1;
        for (int at = _finished + rank; at != 0; at = _states[at].Previous)
        {
            ref ParserState state = ref _states[at];
            if (state.Move != Move.Shift)
            {
                sheet[state.Move == Move.Left ? state.Left1 : state.Right1].Head = state.Top;
            }
        }

        return true;
    }

    /// <summary>
    /// Searches as <see cref="Parse"/> does, and corrects the weights at the step where a wrong path leads the right one by most
    /// (Huang, Fayong and Guo, 2012). A path gains <paramref name="margin"/> as it leaves the right one.
    /// </summary>
    public void Practise(Sheet sheet, ReadOnlySpan<Move> right, Perceptron perceptron, int margin)
    {
        Start(sheet);
        (int first, int end, int gold) = (0, 1, 0);
        (int Lead, int Wrong, int Gold) worst = (-1, 0, 0);
        foreach (Move move in right)
        {
            first = Advance(sheet, perceptron.Table, first, end, gold, move, margin);
            end = _count;
            int next = first;
            while (next < end && (_states[next].Previous != gold || _states[next].Move != move))
            {
                next++;
            }

            gold =
                next < end
                    ? next
                    : Add(sheet, gold, move, _states[gold].Score + Score(sheet, perceptron.Table, gold)[(int)move]);
            if (gold != first && _states[first].Score - _states[gold].Score >= worst.Lead)
            {
                worst = (_states[first].Score - _states[gold].Score, first, gold);
            }
        }

        for (
            (_, int wrong, gold) = worst;
            wrong != gold;
            (wrong, gold) = (_states[wrong].Previous, _states[gold].Previous)
        )
        {
            perceptron.Update(Describe(sheet, _states[gold].Previous), (int)_states[gold].Move, 1);
            perceptron.Update(Describe(sheet, _states[wrong].Previous), (int)_states[wrong].Move, -1);
        }
    }

    private void Start(Sheet sheet)
    {
        if (_ahead.Length <= sheet.Count)
        {
            _ahead = new uint[sheet.Count + 64];
            _states = new ParserState[2 * _ahead.Length * (Beam + 1)];
        }

        // What comes first from each word on: a verb, a mark or a conjunction.
        _ahead[sheet.Count] = 0;
        for (int at = sheet.Count - 1; at >= 0; at--)
        {
            _ahead[at] =
                TagHashes.IsVerbal(sheet[at].Tag) ? sheet[at].Role
                : sheet[at].Tag == TagHashes.Punctuation ? sheet[at].Word
                : _ahead[at + 1];
        }

        (_states[0], _count) = (ParserState.Empty(sheet.Count), 1);
    }

    // Makes the next beam from the states in a range, best first, and returns where it starts.
    private int Advance(Sheet sheet, ReadOnlySpan<sbyte> table, int first, int end, int gold, Move right, int margin)
    {
        int kept = 0;
        for (int at = first; at < end; at++)
        {
            Vector128<short> scores = Score(sheet, table, at);
            ref ParserState state = ref _states[at];
            for (
                Move move = state.Next < sheet.Count ? Move.Shift : Move.Left;
                move <= (state.Below != 0 ? Move.Right : Move.Shift);
                move++
            )
            {
                int score = state.Score + scores[(int)move] + (at == gold && move != right ? margin : 0);
                if (kept < Beam || score > _best[kept - 1].Score)
                {
                    int place = kept < Beam ? kept++ : kept - 1;
                    for (; place > 0 && _best[place - 1].Score < score; place--)
                    {
                        _best[place] = _best[place - 1];
                    }

                    _best[place] = (score, at, move);
                }
            }
        }

        foreach ((int score, int state, Move move) in _best.AsSpan(0, kept))
        {
            Add(sheet, state, move, score);
        }

        return _count - kept;
    }

    private Span<uint> Describe(Sheet sheet, int state) =>
        _states[state].Describe(_states, sheet.Cells, _ahead, new Features(_features));

    private Vector128<short> Score(Sheet sheet, ReadOnlySpan<sbyte> table, int state) =>
        Weights.ScoreFew(table, Describe(sheet, state));

    private int Add(Sheet sheet, int from, Move move, int score)
    {
        ref ParserState top = ref _states[from],
            below = ref _states[top.Below],
            state = ref _states[_count];
        if (move == Move.Shift)
        {
            state = ParserState.Empty(sheet.Count) with
            {
                Below = from,
                Top = top.Next,
                Start = top.Next,
                Next = top.Next + 1,
            };
        }
        else
        {
            int child = move == Move.Left ? below.Top : top.Top;
            uint tag = sheet[child].Tag;
            state =
                move == Move.Left
                    ? top with
                    {
                        Below = below.Below,
                        Start = below.Start,
                        Left1 = child,
                        Left2 = top.Left1,
                        LeftTags = top.LeftTags | TagHashes.Bit(tag),
                    }
                    : below with
                    {
                        Next = top.Next,
                        Right1 = child,
                        Right2 = below.Right1,
                        RightTags = below.RightTags | TagHashes.Bit(tag),
                    };
            state.Marker = TagHashes.IsMarker(tag) ? child : state.Marker;
        }

        (state.Previous, state.Move, state.Score) = (from, move, score);
        return _count++;
    }
}
