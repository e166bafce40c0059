using Cluster.Engine.Search;

namespace Cluster.Engine.Translating;

/// <summary>One derivation for each segment of a line, and the sum of their scores.</summary>
internal readonly record struct SegmentCombination(Derivation[] Segments, double Score);

/// <summary>
/// Makes a line's n-best list from those of its segments, by listing the ways to pick one derivation for each segment,
/// best first.
/// <para>
/// The best combination takes the first derivation of every segment. Any other follows from a better one by moving one
/// segment to its next derivation, so a priority queue of such steps yields the combinations in order, and only as many
/// as are asked for. A step may move only the segment that was moved last or a later one. That leaves a single path to
/// each combination, so none is listed twice.
/// </para>
/// </summary>
internal static class SegmentCombinations
{
    /// <param name="lists">For each segment its derivations, best first and at least one.</param>
    public static IEnumerable<SegmentCombination> Enumerate(IReadOnlyList<Derivation>[] lists)
    {
        double bestScore = lists.Sum(list => (double)list[0].Score);
        var steps = new PriorityQueue<Step, Priority>();
        int stepCount = 0;

        // The current combination: the rank of each segment's derivation, and how far its score is below the best.
        int[] ranks = new int[lists.Length];
        double loss = 0;
        int lastMoved = 0;
        while (true)
        {
            yield return new SegmentCombination(Pick(lists, ranks), bestScore - loss);

            for (int segment = lastMoved; segment < lists.Length; segment++)
            {
                IReadOnlyList<Derivation> list = lists[segment];
                int rank = ranks[segment];
                if (rank + 1 < list.Count)
                {
                    double stepLoss = (double)list[rank].Score - list[rank + 1].Score;
                    steps.Enqueue(new Step(ranks, segment), new Priority(loss + stepLoss, stepCount));
                    stepCount++;
                }
            }

            if (!steps.TryDequeue(out Step? step, out Priority priority))
            {
                yield break;
            }

            ranks = [.. step.FromRanks];
            ranks[step.Segment]++;
            loss = priority.Loss;
            lastMoved = step.Segment;
        }
    }

    private static Derivation[] Pick(IReadOnlyList<Derivation>[] lists, int[] ranks)
    {
        var derivations = new Derivation[lists.Length];
        for (int segment = 0; segment < lists.Length; segment++)
        {
            derivations[segment] = lists[segment][ranks[segment]];
        }

        return derivations;
    }

    /// <summary>A move from a combination that has been listed, which takes one segment's next derivation.</summary>
    private sealed record Step(int[] FromRanks, int Segment);

    /// <summary>The smallest loss comes first, and of equal losses the step that was queued first.</summary>
    private readonly record struct Priority(double Loss, int Order) : IComparable<Priority>
    {
        public int CompareTo(Priority other)
        {
            int byLoss = Loss.CompareTo(other.Loss);
            return byLoss != 0 ? byLoss : Order.CompareTo(other.Order);
        }
    }
}
