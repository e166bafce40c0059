namespace Cluster.Engine.Evaluation;

/// <summary>
/// Counts the edits of <see cref="Ter"/>: insertions, deletions and substitutions of words, and shifts, which move a
/// block of words elsewhere. Finding the best shifts is NP-hard, so the metric is defined by a greedy search (Snover et
/// al., 2006). It makes the shift that lowers the edit distance most, and repeats until none lowers it. The limits and
/// the order of ties are sacreBLEU's.
/// </summary>
internal sealed class ShiftSearch
{
    private const int MaxBlockLength = 10;

    // How far apart a block's places in the hypothesis and in the reference may be.
    private const int MaxShiftDistance = 50;

    // The search gives up when it has listed this many shifts in all.
    private const int MaxCandidates = 1000;

    // The hypothesis with the shifts made so far, and a copy on which to try the next.
    private readonly ulong[] _words;
    private readonly ulong[] _trialWords;
    private readonly ulong[] _reference;
    private readonly BandedDistance _distance;

    // How the two are aligned, as BandedDistance.Trace describes.
    private readonly bool[] _wrong;
    private readonly bool[] _missed;
    private readonly int[] _partners;
    private int _candidatesListed;

    private ShiftSearch(ulong[] words, ulong[] reference)
    {
        _words = [.. words];
        _trialWords = new ulong[words.Length];
        _reference = reference;
        _distance = new BandedDistance(words.Length, reference);
        _wrong = new bool[words.Length];
        _missed = new bool[reference.Length];
        _partners = new int[reference.Length];
    }

    public static int CountEdits(ulong[] words, ulong[] reference)
    {
        if (words.Length == 0 || reference.Length == 0)
        {
            return words.Length + reference.Length;
        }

        return new ShiftSearch(words, reference).Run();
    }

    private int Run()
    {
        int shiftsMade = 0;
        while (true)
        {
            int distance = _distance.Measure(_words, unchanged: 0);
            _distance.Trace(_words, _wrong, _missed, _partners);
            List<Shift> candidates = ListCandidates();
            _candidatesListed += candidates.Count;
            if (_candidatesListed >= MaxCandidates || FindBest(candidates, distance) is not { } best)
            {
                return shiftsMade + distance;
            }

            best.Apply(_words);
            shiftsMade++;
        }
    }

    /// <summary>The shift that lowers the present distance most, or null if none lowers it.</summary>
    private Shift? FindBest(List<Shift> candidates, int distance)
    {
        Shift? best = null;
        int bestDistance = distance;

        // How many words at the start the last trial left in place. Their rows of the table are still right.
        int unchangedByLast = _words.Length;
        foreach (Shift shift in candidates)
        {
            _words.CopyTo(_trialWords, 0);
            shift.Apply(_trialWords);
            int unchanged = Math.Min(shift.Start, shift.Destination);
            int trialDistance = _distance.Measure(_trialWords, Math.Min(unchangedByLast, unchanged));
            unchangedByLast = unchanged;

            bool winsTie = trialDistance == bestDistance && best is { } rival && shift.IsPreferredTo(rival);
            if (trialDistance < bestDistance || winsTie)
            {
                best = shift;
                bestDistance = trialDistance;
            }
        }

        return best;
    }

    /// <summary>Lists the shifts of blocks that the reference has too, to about where the reference has them.</summary>
    private List<Shift> ListCandidates()
    {
        List<Shift> candidates = [];
        for (int start = 0; start < _words.Length && _candidatesListed + candidates.Count < MaxCandidates; start++)
        {
            int firstInReach = Math.Max(0, start - MaxShiftDistance);
            int lastInReach = Math.Min(_reference.Length - 1, start + MaxShiftDistance);
            for (int referenceStart = firstInReach; referenceStart <= lastInReach; referenceStart++)
            {
                int shared = _words.AsSpan(start).CommonPrefixLength(_reference.AsSpan(referenceStart));
                for (int length = 1; length <= Math.Min(MaxBlockLength, shared); length++)
                {
                    if (IsWorthShifting(start, referenceStart, length))
                    {
                        AddDestinations(candidates, start, referenceStart, length);
                    }
                }
            }
        }

        return candidates;
    }

    /// <summary>Whether a block holds an error on both sides, and is not already where the reference has it.</summary>
    private bool IsWorthShifting(int start, int referenceStart, int length)
    {
        int partner = _partners[referenceStart];
        bool isInPlace = partner >= start && partner < start + length;
        return !isInPlace
            && _wrong.AsSpan(start, length).Contains(true)
            && _missed.AsSpan(referenceStart, length).Contains(true);
    }

    /// <summary>
    /// A block may go after the partner of any word of its copy in the reference, or of the word before.
    /// </summary>
    private void AddDestinations(List<Shift> candidates, int start, int referenceStart, int length)
    {
        int lastDestination = -1;
        for (int word = referenceStart - 1; word < referenceStart + length; word++)
        {
            int destination = word < 0 ? 0 : _partners[word] + 1;
            if (destination != lastDestination)
            {
                candidates.Add(new Shift(start, length, destination));
                lastDestination = destination;
            }
        }
    }

    /// <summary>A move of a block of the hypothesis to just before the word that is at the destination.</summary>
    private readonly record struct Shift(int Start, int Length, int Destination)
    {
        /// <summary>Ties go to the longest block, then the earliest, and then the earliest destination.</summary>
        public bool IsPreferredTo(Shift other)
        {
            if (Length != other.Length)
            {
                return Length > other.Length;
            }

            return Start != other.Start ? Start < other.Start : Destination < other.Destination;
        }

        public void Apply(Span<ulong> words)
        {
            int end = Start + Length;
            if (Destination < Start)
            {
                RotateLeft(words[Destination..end], Start - Destination);
                return;
            }

            // A destination inside the block, or at its end, is where the block is to start.
            int newEnd = Destination > end ? Destination : Destination + Length;
            RotateLeft(words[Start..Math.Min(words.Length, newEnd)], Length);
        }

        /// <summary>Moves the first words of a span to its end, in place, by three reversals.</summary>
        private static void RotateLeft(Span<ulong> words, int count)
        {
            words[..count].Reverse();
            words[count..].Reverse();
            words.Reverse();
        }
    }
}
