using Cluster.Engine.Search;

namespace Cluster.Engine.Translating;

/// <summary>Lists the ways to pick one derivation for each segment of a line, best first.</summary>
internal static class SegmentCombinations
{
    public static IEnumerable<(Derivation[] Segments, double Score)> Enumerate(IReadOnlyList<Derivation>[] lists)
    {
        // A combination's successors advance its last changed segment or a later one, so each is reached once.
        var queue = new PriorityQueue<(int[] Parent, int Advance), (double Loss, int Order)>();
        int[] picks = new int[lists.Length];
        double best = lists.Sum(list => (double)list[0].Score);
        double loss = 0;
        for (int changed = 0, order = 0; ; )
        {
            var segments = new Derivation[lists.Length];
            for (int segment = 0; segment < lists.Length; segment++)
            {
                segments[segment] = lists[segment][picks[segment]];
            }

            yield return (segments, best - loss);
            for (int segment = changed; segment < lists.Length; segment++)
            {
                if (picks[segment] + 1 < lists[segment].Count)
                {
                    queue.Enqueue(
                        (picks, segment),
                        (loss + ((double)segments[segment].Score - lists[segment][picks[segment] + 1].Score), order++)
                    );
                }
            }

            if (!queue.TryDequeue(out (int[] Parent, int Advance) next, out (double Loss, int) priority))
            {
                yield break;
            }

            (picks, changed, loss) = ([.. next.Parent], next.Advance, priority.Loss);
            picks[changed]++;
        }
    }
}
