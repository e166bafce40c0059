using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>
/// Counts a corpus's phrase pairs by sorting, which needs no shared hash table. First each thread extracts occurrences
/// into its own <see cref="OccurrenceBuckets"/>. Then each bucket is gathered from all the threads and sorted, which
/// brings equal pairs together. The number of buckets depends only on the corpus, and so does the result.
/// </summary>
internal static class PhraseCounts
{
    private const int SentencesPerShare = 512;

    // This gives a bucket about ten thousand occurrences, which keeps its sort inside the cache.
    private const int SourceWordsPerBucket = 2048;
    private const int MostBucketBits = 12;

    // Most pairs with gaps are seen only once, and those are left out.
    private const int LeastCountWithGaps = 2;

    /// <summary>Returns the distinct pairs in buckets. Within each, those of one source phrase are together.</summary>
    /// <param name="corpus">The sentence pairs.</param>
    /// <param name="gaps">Whether to count pairs with gaps in place of plain ones.</param>
    /// <param name="work">Threads, memory and progress.</param>
    public static Block<PhrasePair>[] Count(AlignedCorpus corpus, bool gaps, WorkContext work)
    {
        int wantedBuckets = (corpus.Source.WordCount / SourceWordsPerBucket) + 1;
        int bucketBits = Math.Clamp(int.Log2(wantedBuckets), 1, MostBucketBits);
        OccurrenceBuckets[] foundByThread = Extract(corpus, gaps, bucketBits, work);

        int leastCount = gaps ? LeastCountWithGaps : 1;
        var buckets = new Block<PhrasePair>[1 << bucketBits];
        work.For(
            buckets.Length,
            () => new Scratch([], []),
            (bucket, scratch) =>
            {
                scratch.Occurrences.Clear();
                foreach (OccurrenceBuckets found in foundByThread)
                {
                    found.MoveTo(bucket, scratch.Occurrences);
                }

                scratch.Occurrences.Sort();
                CountDistinct(CollectionsMarshal.AsSpan(scratch.Occurrences), leastCount, scratch.Pairs);
                buckets[bucket] = Block<PhrasePair>.Copy(CollectionsMarshal.AsSpan(scratch.Pairs), work.Area);
                work.Progress(new WorkProgress("Counting phrases", bucket + 1, buckets.Length, "buckets"));
            }
        );
        return buckets;
    }

    /// <summary>Extracts from every sentence pair, and returns what each thread found.</summary>
    private static OccurrenceBuckets[] Extract(AlignedCorpus corpus, bool gaps, int bucketBits, WorkContext work)
    {
        var foundByThread = new ConcurrentQueue<OccurrenceBuckets>();
        int shares = (corpus.Count + SentencesPerShare - 1) / SentencesPerShare;
        int sentencesDone = 0;
        work.For(shares, NewExtractor, (share, extractor) =>
        {
            int start = share * SentencesPerShare;
            int end = Math.Min(corpus.Count, start + SentencesPerShare);
            for (int sentence = start; sentence < end; sentence++)
            {
                extractor.Extract(sentence);
            }

            int done = Interlocked.Add(ref sentencesDone, end - start);
            work.Progress(new WorkProgress("Extracting phrases", done, corpus.Source.Count, "pairs"));
        });
        return [.. foundByThread];

        IPairExtractor NewExtractor()
        {
            var found = new OccurrenceBuckets(bucketBits, work.Area);
            foundByThread.Enqueue(found);
            return gaps ? new GapExtractor(corpus, found) : new PhraseExtractor(corpus, found);
        }
    }

    /// <summary>Fills a list with the distinct pairs that occur often enough among sorted occurrences.</summary>
    private static void CountDistinct(ReadOnlySpan<PhraseOccurrence> sorted, int leastCount, List<PhrasePair> pairs)
    {
        pairs.Clear();
        while (!sorted.IsEmpty)
        {
            PhrasePair pair = CountFirstPair(sorted);
            if (pair.Count >= leastCount)
            {
                pairs.Add(pair);
            }

            sorted = sorted[pair.Count..];
        }
    }

    /// <summary>Counts the run of equal pairs with which some sorted occurrences start.</summary>
    private static PhrasePair CountFirstPair(ReadOnlySpan<PhraseOccurrence> sorted)
    {
        var pair = default(PhrasePair);

        // Equal inner alignments are sorted together too, so the commonest has the longest run.
        int alignmentRun = 0;
        int longestRun = 0;
        for (int i = 0; i < sorted.Length && sorted[i].IsSamePair(sorted[0]); i++)
        {
            ref readonly PhraseOccurrence occurrence = ref sorted[i];
            bool continuesRun = i > 0 && occurrence.InnerAlignment == sorted[i - 1].InnerAlignment;
            alignmentRun = continuesRun ? alignmentRun + 1 : 1;
            if (alignmentRun > longestRun)
            {
                longestRun = alignmentRun;
                pair.Example = occurrence;
            }

            pair.Count++;
            pair.Monotone += occurrence.Orientation == Orientation.Monotone ? 1 : 0;
            pair.Swap += occurrence.Orientation == Orientation.Swap ? 1 : 0;
            pair.NextMonotone += occurrence.NextOrientation == Orientation.Monotone ? 1 : 0;
            pair.NextSwap += occurrence.NextOrientation == Orientation.Swap ? 1 : 0;
        }

        return pair;
    }

    /// <summary>The lists that one thread reuses from bucket to bucket.</summary>
    private sealed record Scratch(List<PhraseOccurrence> Occurrences, List<PhrasePair> Pairs);
}
