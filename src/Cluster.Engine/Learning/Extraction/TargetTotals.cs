using System.Runtime.InteropServices;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>
/// Gives every phrase pair the totals of its target phrase, whose pairs are spread over all the buckets. The pairs are
/// dealt out by a hash of the target, summed a group at a time in a small table, and collected in the order of dealing.
/// </summary>
internal static class TargetTotals
{
    private const int GroupBits = 8;

    public static void Fill(Block<PhrasePair>[] buckets, PhraseSmoothing smoothing, WorkContext work)
    {
        BlockList<Totals>[] groups =
        [
            .. Enumerable.Range(0, 1 << GroupBits).Select(_ => new BlockList<Totals>(1 << 9, work.Area)),
        ];
        foreach (Block<PhrasePair> bucket in buckets)
        {
            foreach (ref readonly PhrasePair pair in bucket)
            {
                groups[GroupOf(pair)]
                    .Add(new Totals(pair.Example.TargetHash, pair.Count, smoothing.Discount(pair.Count), 1));
            }
        }

        work.For(groups.Length, () => new Dictionary<ulong, Totals>(), (group, sums) => Sum(groups[group], sums));
        int[] collected = new int[groups.Length];
        foreach (Block<PhrasePair> bucket in buckets)
        {
            foreach (ref PhrasePair pair in bucket)
            {
                (_, pair.TargetCount, pair.TargetFreed, pair.TargetPairs) = groups[GroupOf(pair)][
                    collected[GroupOf(pair)]++
                ];
            }
        }
    }

    /// <summary>Replaces each entry by the sum of those with its target.</summary>
    private static void Sum(BlockList<Totals> group, Dictionary<ulong, Totals> sums)
    {
        sums.Clear();
        for (int i = 0; i < group.Count; i++)
        {
            Totals entry = group[i];
            ref Totals sum = ref CollectionsMarshal.GetValueRefOrAddDefault(sums, entry.Target, out _);
            sum = new Totals(entry.Target, sum.Count + entry.Count, sum.Freed + entry.Freed, sum.Pairs + 1);
        }

        for (int i = 0; i < group.Count; i++)
        {
            group[i] = sums[group[i].Target];
        }
    }

    private static int GroupOf(in PhrasePair pair) => (int)(pair.Example.TargetHash >> (64 - GroupBits));

    private readonly record struct Totals(ulong Target, int Count, float Freed, int Pairs);
}
