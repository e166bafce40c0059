using System.Runtime.InteropServices;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>
/// The phrase occurrences that one thread has found, dealt into buckets by the high bits of their source's hash. All
/// the translations of a source phrase land in one bucket, so each bucket can be sorted and scored on its own.
/// </summary>
internal sealed class OccurrenceBuckets
{
    // A block is about one page of memory, because every bucket of every thread has one that is partly filled.
    private const int OccurrencesPerBlock = 146;

    private readonly BlockList<PhraseOccurrence>[] _buckets;
    private readonly int _hashShift;

    /// <param name="bucketBits">The base-2 logarithm of the number of buckets, which is at least 1.</param>
    /// <param name="area">Where the memory comes from under a budget, or null for the heap.</param>
    public OccurrenceBuckets(int bucketBits, IBlockArea? area)
    {
        _hashShift = 64 - bucketBits;
        _buckets = new BlockList<PhraseOccurrence>[1 << bucketBits];
        for (int bucket = 0; bucket < _buckets.Length; bucket++)
        {
            _buckets[bucket] = new BlockList<PhraseOccurrence>(OccurrencesPerBlock, area);
        }
    }

    public BlockList<PhraseOccurrence> BucketFor(ulong sourceHash) => _buckets[(int)(sourceHash >> _hashShift)];

    /// <summary>Empties a bucket onto the end of a list.</summary>
    public void MoveTo(int bucket, List<PhraseOccurrence> destination)
    {
        int start = destination.Count;
        CollectionsMarshal.SetCount(destination, start + _buckets[bucket].Count);
        _buckets[bucket].MoveTo(CollectionsMarshal.AsSpan(destination)[start..]);
    }
}
