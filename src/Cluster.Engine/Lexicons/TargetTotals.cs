using System.Runtime.InteropServices;

namespace Cluster.Engine.Lexicons;

/// <summary>Gives every phrase pair the totals of its target phrase, whose pairs are spread over all the buckets.</summary>
internal static class TargetTotals
{
    private const int GroupBits = 8;

    public static void Fill(PhrasePair[][] buckets, PhraseSmoothing smoothing, WorkContext work)
    {
        // Each bucket's pairs are listed by a group of target phrases, so that a group is summed in one small table.
        int[][] order = new int[buckets.Length][];
        int[][] starts = new int[buckets.Length][];
        work.For(buckets.Length, bucket => (order[bucket], starts[bucket]) = Group(buckets[bucket]));
        work.For(1 << GroupBits, () => new Dictionary<ulong, Totals>(), (group, totals) =>
        {
            totals.Clear();
            for (int bucket = 0; bucket < buckets.Length; bucket++)
            {
                foreach (int index in order[bucket].AsSpan(starts[bucket][group]..starts[bucket][group + 1]))
                {
                    ref PhrasePair pair = ref buckets[bucket][index];
                    ref Totals sum = ref CollectionsMarshal.GetValueRefOrAddDefault(totals, pair.Example.TargetHash, out _);
                    sum = new Totals(sum.Count + pair.Count, sum.Freed + smoothing.Discount(pair.Count), sum.Pairs + 1);
                }
            }

            for (int bucket = 0; bucket < buckets.Length; bucket++)
            {
                foreach (int index in order[bucket].AsSpan(starts[bucket][group]..starts[bucket][group + 1]))
                {
                    ref PhrasePair pair = ref buckets[bucket][index];
                    (pair.TargetCount, pair.TargetFreed, pair.TargetPairs) = totals[pair.Example.TargetHash];
                }
            }
        });
    }

    private static (int[] Order, int[] Starts) Group(PhrasePair[] pairs)
    {
        int[] starts = new int[(1 << GroupBits) + 1];
        foreach (ref readonly PhrasePair pair in pairs.AsSpan())
        {
            starts[GroupOf(pair) + 1]++;
        }

        for (int group = 1; group < starts.Length; group++)
        {
            starts[group] += starts[group - 1];
        }

        int[] next = [.. starts];
        int[] order = new int[pairs.Length];
        for (int index = 0; index < pairs.Length; index++)
        {
            order[next[GroupOf(pairs[index])]++] = index;
        }

        return (order, starts);
    }

    private static int GroupOf(in PhrasePair pair) => (int)(pair.Example.TargetHash >> (64 - GroupBits));

    private readonly record struct Totals(int Count, float Freed, int Pairs);
}
