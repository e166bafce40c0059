namespace Cluster.Engine.Evaluation;

/// <summary>
/// Counts TER's edits. Finding the best moves of blocks of words is NP-hard, so the metric is defined by a greedy search:
/// make the move that lowers the edit distance most, until none does. The limits are sacreBLEU's.
/// </summary>
internal sealed class ShiftSearch
{
    private const int MaxBlock = 10;
    private const int MaxDistance = 50;
    private const int MaxTrials = 1000;

    private readonly ulong[] _words;
    private readonly ulong[] _reference;
    private readonly BandedDistance _distance;
    private readonly bool[] _wrong;
    private readonly bool[] _missed;
    private readonly int[] _partners;
    private int _trials;

    private ShiftSearch(ulong[] words, ulong[] reference)
    {
        _words = [.. words];
        _reference = reference;
        _distance = new BandedDistance(words.Length, reference);
        _wrong = new bool[words.Length];
        _missed = new bool[reference.Length];
        _partners = new int[reference.Length];
    }

    public static int CountEdits(ulong[] words, ulong[] reference) =>
        words.Length == 0 || reference.Length == 0
            ? words.Length + reference.Length
            : new ShiftSearch(words, reference).Run();

    // Rotates the block past the words between it and its target. A target inside the block counts from the block's end.
    private static void Apply(Move move, Span<ulong> words)
    {
        int end = move.Start + move.Length;
        Span<ulong> affected =
            move.Target < move.Start
                ? words[move.Target..end]
                : words[
                    move.Start..Math.Min(words.Length, move.Target > end ? move.Target : move.Target + move.Length)
                ];
        int split = move.Target < move.Start ? move.Start - move.Target : move.Length;
        affected[..split].Reverse();
        affected[split..].Reverse();
        affected.Reverse();
    }

    private int Run()
    {
        ulong[] trial = new ulong[_words.Length];
        for (int shifts = 0; ; shifts++)
        {
            int distance = _distance.Measure(_words, 0);
            _distance.Trace(_words, _wrong, _missed, _partners);
            List<Move> moves = ListMoves();
            if (_trials >= MaxTrials)
            {
                return shifts + distance;
            }

            // Ties go to the longest block, then the earliest, then the earliest target.
            (int Distance, int Shortness, int Start, int Target) best = (distance, int.MinValue, 0, 0);
            int intact = _words.Length;
            foreach (Move move in moves)
            {
                _words.CopyTo(trial, 0);
                Apply(move, trial);
                int changed = Math.Min(move.Start, move.Target);
                var rank = (_distance.Measure(trial, Math.Min(intact, changed)), -move.Length, move.Start, move.Target);
                best = rank.CompareTo(best) < 0 ? rank : best;
                intact = changed;
            }

            if (best.Distance == distance)
            {
                return shifts + distance;
            }

            Apply(new Move(best.Start, -best.Shortness, best.Target), _words);
        }
    }

    // A block may move if it equals a block of the reference, and both hold an error where they now stand.
    private List<Move> ListMoves()
    {
        List<Move> moves = [];
        for (int start = 0; start < _words.Length && _trials + moves.Count < MaxTrials; start++)
        {
            for (
                int home = Math.Max(0, start - MaxDistance);
                home < Math.Min(_reference.Length, start + MaxDistance + 1);
                home++
            )
            {
                int longest = Math.Min(MaxBlock, _words.AsSpan(start).CommonPrefixLength(_reference.AsSpan(home)));
                for (int length = 1; length <= longest; length++)
                {
                    if (
                        _wrong.AsSpan(start, length).Contains(true)
                        && _missed.AsSpan(home, length).Contains(true)
                        && (_partners[home] < start || _partners[home] >= start + length)
                    )
                    {
                        AddTargets(moves, start, length, home);
                    }
                }
            }
        }

        _trials += moves.Count;
        return moves;
    }

    private void AddTargets(List<Move> moves, int start, int length, int home)
    {
        for (int before = home - 1, previous = -1; before < home + length; before++)
        {
            int target = before < 0 ? 0 : _partners[before] + 1;
            if (target != previous)
            {
                moves.Add(new Move(start, length, previous = target));
            }
        }
    }

    private readonly record struct Move(int Start, int Length, int Target);
}
