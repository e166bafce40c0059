using System.Numerics;
using System.Runtime.CompilerServices;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Alignment;

/// <summary>
/// The expected number of links between each source word and each target word. Both directions of the
/// <see cref="WordAligner"/> get their translation probabilities from it, each dividing by its own side's totals. Each
/// source word has a row, which is a small hash table of target words, so a sentence's lookups stay close together in
/// memory. An entry holds both the count that this round of EM reads and the one that it gathers for the next.
/// </summary>
internal sealed class PairCounts
{
    private const int WordsPerShare = 64;

    /// <summary>A pair is pruned unless it is likelier than this given at least one of its words.</summary>
    private const float PruningThreshold = 1e-4f;

    /// <summary>About 2^32 over the golden ratio, which spreads consecutive ids evenly (Fibonacci hashing).</summary>
    private const uint HashMultiplier = 0x9E3779B1;

    private readonly Block<Entry>[] _rows;

    private PairCounts(int sourceWords, int targetWords)
    {
        _rows = new Block<Entry>[sourceWords];
        SourceTotals = new float[sourceWords];
        TargetTotals = new float[targetWords];
    }

    /// <summary>Each source word's expected number of links.</summary>
    public float[] SourceTotals { get; }

    /// <summary>Each target word's expected number of links.</summary>
    public float[] TargetTotals { get; }

    /// <summary>
    /// The counts that EM starts from. Each occurrence of a source word is shared among the words of the target
    /// sentence, and those near the diagonal get more of it.
    /// </summary>
    public static PairCounts FromCooccurrence(EncodedText source, EncodedText target, WorkContext work)
    {
        var pairs = new PairCounts(source.Vocabulary.Count, target.Vocabulary.Count);
        Block<Occurrence>[] occurrences = OccurrencesByWord(source, work);
        work.For(
            occurrences.Length,
            () => new CooccurrenceCounter(source, target),
            (word, counter) => pairs._rows[word] = counter.MakeRow(occurrences[word], work)
        );
        pairs.FinishRound(work);
        return pairs;
    }

    /// <summary>The slot of a row that holds the target word, or else an empty one, whose count is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int FindSlot(ReadOnlySpan<Entry> row, int target)
    {
        int mask = row.Length - 1;
        uint hash = (uint)target * HashMultiplier;
        int slot = (int)(((ulong)hash * (uint)row.Length) >> 32);
        while (row[slot].Target != target && !row[slot].IsEmpty)
        {
            slot = (slot + 1) & mask;
        }

        return slot;
    }

    public Span<Entry> Row(int source) => _rows[source].Span;

    /// <summary>Makes the gathered counts current, and prunes the pairs that have become negligible.</summary>
    public void FinishRound(WorkContext work)
    {
        UpdateTotals();
        int shares = (_rows.Length + WordsPerShare - 1) / WordsPerShare;
        work.For(shares, () => new List<Entry>(), RebuildShare);

        void RebuildShare(int share, List<Entry> scratch)
        {
            int end = Math.Min(_rows.Length, (share + 1) * WordsPerShare);
            for (int word = share * WordsPerShare; word < end; word++)
            {
                RebuildRow(word, scratch, work);
            }
        }
    }

    /// <summary>A row's length is a power of two, and more than half of its slots stay empty.</summary>
    private static Block<Entry> NewRow(int entries, WorkContext work) =>
        work.Allocate<Entry>((int)BitOperations.RoundUpToPowerOf2((uint)((2 * entries) + 1)));

    private static Block<Occurrence>[] OccurrencesByWord(EncodedText text, WorkContext work)
    {
        int[] counts = text.CountWords(text.Vocabulary.Count);
        Block<Occurrence>[] occurrences = [.. counts.Select(work.Allocate<Occurrence>)];
        int[] filled = new int[counts.Length];
        for (int sentence = 0; sentence < text.Count; sentence++)
        {
            ReadOnlySpan<int> words = text[sentence];
            for (int position = 0; position < words.Length; position++)
            {
                int word = words[position];
                occurrences[word][filled[word]] = new Occurrence(sentence, position);
                filled[word]++;
            }
        }

        return occurrences;
    }

    private void UpdateTotals()
    {
        long[] targetTotals = new long[TargetTotals.Length];
        for (int source = 0; source < _rows.Length; source++)
        {
            long sourceTotal = 0;
            foreach (ref readonly Entry entry in _rows[source])
            {
                sourceTotal += entry.NextCount;
                targetTotals[entry.Target] += entry.NextCount;
            }

            SourceTotals[source] = FixedPoint.ToSingle(sourceTotal);
        }

        for (int target = 0; target < targetTotals.Length; target++)
        {
            TargetTotals[target] = FixedPoint.ToSingle(targetTotals[target]);
        }
    }

    private void RebuildRow(int source, List<Entry> kept, WorkContext work)
    {
        kept.Clear();
        foreach (ref readonly Entry entry in _rows[source])
        {
            float count = FixedPoint.ToSingle(entry.NextCount);
            if (count > PruningThreshold * Math.Min(SourceTotals[source], TargetTotals[entry.Target]))
            {
                kept.Add(new Entry { Target = entry.Target, Count = count });
            }
        }

        _rows[source] = NewRow(kept.Count, work);
        Span<Entry> row = Row(source);
        foreach (Entry entry in kept)
        {
            row[FindSlot(row, entry.Target)] = entry;
        }
    }

    /// <summary>A slot of a source word's row.</summary>
    internal struct Entry
    {
        /// <summary>The target word.</summary>
        public int Target;

        /// <summary>The pair's expected number of links in the last round.</summary>
        public float Count;

        /// <summary>What this round has gathered so far, in <see cref="FixedPoint"/>.</summary>
        public long NextCount;

        /// <summary>Id 0 is the unknown word, which a training text never holds, so it marks a free slot.</summary>
        public readonly bool IsEmpty => Target == 0;
    }

    private readonly record struct Occurrence(int Sentence, int Position);

    /// <summary>One thread's scratch memory for making the first rows.</summary>
    private sealed class CooccurrenceCounter(EncodedText source, EncodedText target)
    {
        // The count of each target word, which is zero between rows, and the words whose count is not zero.
        private readonly float[] _counts = new float[target.Vocabulary.Count];
        private readonly List<int> _counted = [];

        /// <summary>The row of the source word that has these occurrences.</summary>
        public Block<Entry> MakeRow(Block<Occurrence> occurrences, WorkContext work)
        {
            foreach (Occurrence occurrence in occurrences)
            {
                Add(occurrence);
            }

            Block<Entry> block = NewRow(_counted.Count, work);
            Span<Entry> row = block.Span;
            foreach (int word in _counted)
            {
                row[FindSlot(row, word)] = new Entry { Target = word, NextCount = FixedPoint.From(_counts[word]) };
                _counts[word] = 0;
            }

            _counted.Clear();
            return block;
        }

        private void Add(Occurrence occurrence)
        {
            ReadOnlySpan<int> targetWords = target[occurrence.Sentence];
            int sourceLength = source[occurrence.Sentence].Length;

            // One over the mean length of the two sentences, so that neither direction is favoured.
            float weight = 2f / (sourceLength + targetWords.Length);
            for (int j = 0; j < targetWords.Length; j++)
            {
                int word = targetWords[j];
                if (_counts[word] == 0)
                {
                    _counted.Add(word);
                }

                _counts[word] +=
                    weight * DiagonalPrior.Weight(occurrence.Position, sourceLength, j, targetWords.Length);
            }
        }
    }
}
