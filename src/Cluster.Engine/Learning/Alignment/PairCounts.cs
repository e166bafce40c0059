using System.Numerics;
using System.Runtime.CompilerServices;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Alignment;

/// <summary>
/// The expected number of links between each source and target word, which both directions share, and the counts
/// being gathered for the next round. Each source word has its own small hash table, so a sentence's lookups stay
/// close together. New counts are fixed-point, which makes their sum independent of the order of the threads.
/// </summary>
internal sealed class PairCounts
{
    /// <summary>The fixed-point value of one link.</summary>
    public const float Unit = 1 << 24;

    private const int WordsPerShare = 64;

    // A pair that is less likely than this given either of its words is forgotten.
    private const float Negligible = 1e-4f;

    private readonly Block<Entry>[] _rows;

    private PairCounts(int sourceWords, int targetWords)
    {
        _rows = new Block<Entry>[sourceWords];
        SourceTotals = new float[sourceWords];
        TargetTotals = new float[targetWords];
    }

    public float[] SourceTotals { get; }

    public float[] TargetTotals { get; }

    /// <summary>Starts from co-occurrence, in which every word of a pair shares itself among the words opposite, those near the diagonal first.</summary>
    public static PairCounts FromCooccurrence(EncodedText source, EncodedText target, WorkContext work)
    {
        var table = new PairCounts(source.Vocabulary.Count, target.Vocabulary.Count);
        Block<(int Sentence, int Position)>[] places = Index(source, work);
        work.For(
            places.Length,
            () => (Sums: new float[target.Vocabulary.Count], Seen: new List<int>()),
            (word, scratch) =>
            {
                foreach ((int sentence, int position) in places[word])
                {
                    ReadOnlySpan<int> opposite = target[sentence];
                    int length = source[sentence].Length;
                    float share = 2f / (length + opposite.Length);
                    for (int j = 0; j < opposite.Length; j++)
                    {
                        if (scratch.Sums[opposite[j]] == 0)
                        {
                            scratch.Seen.Add(opposite[j]);
                        }

                        scratch.Sums[opposite[j]] += share * Diagonal.Weight(position, length, j, opposite.Length);
                    }
                }

                Span<Entry> row = (table._rows[word] = NewRow(scratch.Seen.Count, work)).Span;
                foreach (int other in scratch.Seen)
                {
                    row[Slot(row, other)] = new Entry { Target = other, Gathered = (long)(scratch.Sums[other] * Unit) };
                    scratch.Sums[other] = 0;
                }

                scratch.Seen.Clear();
            }
        );
        table.Advance(work);
        return table;
    }

    /// <summary>The slot that holds the word, or an empty one, whose count is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Slot(ReadOnlySpan<Entry> row, int target)
    {
        int mask = row.Length - 1;
        int slot = (int)(((ulong)((uint)target * 0x9E3779B1) * (uint)row.Length) >> 32);
        while (row[slot].Target != target && row[slot].Target != 0)
        {
            slot = (slot + 1) & mask;
        }

        return slot;
    }

    public Span<Entry> Row(int source) => _rows[source].Span;

    /// <summary>Makes the gathered counts current, and drops the pairs that have become negligible.</summary>
    public void Advance(WorkContext work)
    {
        long[] targetTotals = new long[TargetTotals.Length];
        for (int word = 0; word < _rows.Length; word++)
        {
            long total = 0;
            foreach (ref readonly Entry entry in _rows[word])
            {
                total += entry.Gathered;
                targetTotals[entry.Target] += entry.Gathered;
            }

            SourceTotals[word] = total / Unit;
        }

        for (int word = 0; word < targetTotals.Length; word++)
        {
            TargetTotals[word] = targetTotals[word] / Unit;
        }

        work.For(
            (_rows.Length + WordsPerShare - 1) / WordsPerShare,
            () => new List<Entry>(),
            (share, kept) =>
            {
                for (
                    int word = share * WordsPerShare;
                    word < Math.Min(_rows.Length, (share + 1) * WordsPerShare);
                    word++
                )
                {
                    Prune(word, kept, work);
                }
            }
        );
    }

    private static Block<Entry> NewRow(int count, WorkContext work) =>
        work.Allocate<Entry>((int)BitOperations.RoundUpToPowerOf2((uint)((2 * count) + 1)));

    private static Block<(int Sentence, int Position)>[] Index(EncodedText text, WorkContext work)
    {
        int[] counts = text.CountWords(text.Vocabulary.Count);
        Block<(int, int)>[] places = [.. counts.Select(work.Allocate<(int, int)>)];
        for (int sentence = 0; sentence < text.Count; sentence++)
        {
            ReadOnlySpan<int> words = text[sentence];
            for (int i = 0; i < words.Length; i++)
            {
                places[words[i]][^counts[words[i]]--] = (sentence, i);
            }
        }

        return places;
    }

    private void Prune(int word, List<Entry> kept, WorkContext work)
    {
        kept.Clear();
        foreach (ref readonly Entry entry in _rows[word])
        {
            float count = entry.Gathered / Unit;
            if (count > Negligible * Math.Min(SourceTotals[word], TargetTotals[entry.Target]))
            {
                kept.Add(new Entry { Target = entry.Target, Count = count });
            }
        }

        Span<Entry> row = (_rows[word] = NewRow(kept.Count, work)).Span;
        foreach (Entry entry in kept)
        {
            row[Slot(row, entry.Target)] = entry;
        }
    }

    internal struct Entry
    {
        public int Target;
        public float Count;
        public long Gathered;
    }
}
