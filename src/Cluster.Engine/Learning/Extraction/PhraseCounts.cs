using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>A distinct phrase pair: an occurrence that has its commonest links, and its counts by orientation.</summary>
internal struct PhrasePair
{
    public PhraseOccurrence Example;
    public int Count;
    public int Monotone;
    public int Swap;
    public int NextMonotone;
    public int NextSwap;

    /// <summary>The occurrences of its target phrase with any source, the part of them that discounting frees, and its distinct sources.</summary>
    public int TargetCount;
    public float TargetFreed;
    public int TargetPairs;

    public readonly int Discontinuous => Count - Monotone - Swap;

    public readonly int NextDiscontinuous => Count - NextMonotone - NextSwap;
}

/// <summary>
/// Counts a corpus's phrase pairs by sorting their occurrences. Buckets are chosen by the hash of the source phrase,
/// so each is sorted and scored on its own, and their number depends only on the corpus.
/// </summary>
internal static class PhraseCounts
{
    private const int PairsPerShare = 512;

    /// <summary>Returns the buckets, each in order of source phrase. Most pairs with <paramref name="gaps"/> are seen once, and those are left out.</summary>
    public static Block<PhrasePair>[] Count(AlignedCorpus corpus, bool gaps, WorkContext work)
    {
        // About ten thousand occurrences a bucket keep its sort inside the cache.
        int bucketBits = Math.Clamp(int.Log2((corpus.Source.WordCount / 2048) + 1), 1, 12);
        var extractors = new ConcurrentQueue<IPairExtractor>();
        int shares = (corpus.Count + PairsPerShare - 1) / PairsPerShare;
        int done = 0;
        work.For(shares, NewExtractor, (share, extractor) =>
        {
            int end = Math.Min(corpus.Count, (share + 1) * PairsPerShare);
            for (int sentence = share * PairsPerShare; sentence < end; sentence++)
            {
                extractor.Extract(sentence);
            }

            int seen = Interlocked.Add(ref done, end - (share * PairsPerShare));
            work.Progress(new WorkProgress("Extracting phrases", seen, corpus.Source.Count, "pairs"));
        });

        var buckets = new Block<PhrasePair>[1 << bucketBits];
        work.For(
            buckets.Length,
            () => (All: new List<PhraseOccurrence>(), Pairs: new List<PhrasePair>()),
            (bucket, scratch) =>
            {
                scratch.All.Clear();
                foreach (IPairExtractor extractor in extractors)
                {
                    int start = scratch.All.Count;
                    CollectionsMarshal.SetCount(scratch.All, start + extractor.Buckets[bucket].Count);
                    extractor.Buckets[bucket].MoveTo(CollectionsMarshal.AsSpan(scratch.All)[start..]);
                }

                scratch.All.Sort();
                buckets[bucket] = Block<PhrasePair>.Copy(
                    Collapse(CollectionsMarshal.AsSpan(scratch.All), scratch.Pairs, gaps ? 2 : 1),
                    work.Area
                );
                work.Progress(new WorkProgress("Counting phrases", bucket + 1, buckets.Length, "buckets"));
            }
        );
        return buckets;

        IPairExtractor NewExtractor()
        {
            IPairExtractor extractor = gaps
                ? new GapExtractor(corpus, bucketBits, work.Area)
                : new PhraseExtractor(corpus, bucketBits, work.Area);
            extractors.Enqueue(extractor);
            return extractor;
        }
    }

    private static ReadOnlySpan<PhrasePair> Collapse(
        ReadOnlySpan<PhraseOccurrence> sorted,
        List<PhrasePair> pairs,
        int leastCount
    )
    {
        pairs.Clear();
        for (int start = 0; start < sorted.Length; start += pairs[^1].Count)
        {
            var pair = default(PhrasePair);
            for (
                int i = start, run = 0, longest = 0;
                i < sorted.Length
                    && sorted[i].SourceHash == sorted[start].SourceHash
                    && sorted[i].TargetHash == sorted[start].TargetHash;
                i++
            )
            {
                run = i > start && sorted[i].LinkHash == sorted[i - 1].LinkHash ? run + 1 : 1;
                if (run > longest)
                {
                    (longest, pair.Example) = (run, sorted[i]);
                }

                pair.Count++;
                pair.Monotone += sorted[i].Before == Orientation.Monotone ? 1 : 0;
                pair.Swap += sorted[i].Before == Orientation.Swap ? 1 : 0;
                pair.NextMonotone += sorted[i].After == Orientation.Monotone ? 1 : 0;
                pair.NextSwap += sorted[i].After == Orientation.Swap ? 1 : 0;
            }

            pairs.Add(pair);
        }

        _ = leastCount > 1 ? pairs.RemoveAll(pair => pair.Count < leastCount) : 0;
        return CollectionsMarshal.AsSpan(pairs);
    }
}
