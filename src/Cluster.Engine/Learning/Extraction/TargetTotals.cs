using System.Runtime.InteropServices;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>
/// Gives every phrase pair the totals of its target phrase. Buckets go by source, so one target's pairs are spread over
/// all of them, and one table of all targets would be large and slow. So a note of each pair is dealt into a group by
/// the hash of its target, each group is summed in a small table, and the notes are collected in the order of dealing.
/// </summary>
internal static class TargetTotals
{
    private const int GroupBits = 8;
    private const int NotesPerBlock = 1 << 9;

    public static void Fill(Block<PhrasePair>[] buckets, PhraseSmoothing smoothing, WorkContext work)
    {
        BlockList<Note>[] groups = Deal(buckets, smoothing, work.Area);
        work.For(groups.Length, () => new Dictionary<ulong, PhraseTotals>(), (group, sums) => Sum(groups[group], sums));
        Collect(groups, buckets);
    }

    private static BlockList<Note>[] Deal(Block<PhrasePair>[] buckets, PhraseSmoothing smoothing, IBlockArea? area)
    {
        var groups = new BlockList<Note>[1 << GroupBits];
        for (int group = 0; group < groups.Length; group++)
        {
            groups[group] = new BlockList<Note>(NotesPerBlock, area);
        }

        foreach (Block<PhrasePair> bucket in buckets)
        {
            foreach (ref readonly PhrasePair pair in bucket)
            {
                var ownTotals = new PhraseTotals(pair.Count, smoothing.Discount(pair.Count), Pairs: 1);
                groups[GroupOf(pair)].Add(new Note(pair.Example.TargetHash, ownTotals));
            }
        }

        return groups;
    }

    /// <summary>Replaces each note's totals by the sum of those with its target.</summary>
    private static void Sum(BlockList<Note> group, Dictionary<ulong, PhraseTotals> sums)
    {
        sums.Clear();
        for (int i = 0; i < group.Count; i++)
        {
            Note note = group[i];
            ref PhraseTotals sum = ref CollectionsMarshal.GetValueRefOrAddDefault(sums, note.TargetHash, out _);
            sum = sum.WithPair(note.Totals.Count, note.Totals.Discount);
        }

        for (int i = 0; i < group.Count; i++)
        {
            ulong targetHash = group[i].TargetHash;
            group[i] = new Note(targetHash, sums[targetHash]);
        }
    }

    private static void Collect(BlockList<Note>[] groups, Block<PhrasePair>[] buckets)
    {
        int[] nextNote = new int[groups.Length];
        foreach (Block<PhrasePair> bucket in buckets)
        {
            foreach (ref PhrasePair pair in bucket)
            {
                int group = GroupOf(pair);
                pair.OfTarget = groups[group][nextNote[group]].Totals;
                nextNote[group]++;
            }
        }
    }

    private static int GroupOf(in PhrasePair pair) => (int)(pair.Example.TargetHash >> (64 - GroupBits));

    /// <summary>One pair's own counts, until its group is summed, and then its target's totals.</summary>
    private readonly record struct Note(ulong TargetHash, PhraseTotals Totals);
}
