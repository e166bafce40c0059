using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>
/// Finds the phrase pairs that are consistent with an alignment: no link leaves the pair, and at least one lies inside.
/// Unlinked words at the edges are taken in every way. Orientations come from the links at the pair's corners.
/// One thread owns an extractor, which sorts what it finds into buckets by source phrase.
/// </summary>
internal sealed class PhraseExtractor(AlignedCorpus corpus, int bucketBits, IBlockArea? area) : IPairExtractor
{
    public const int MaxLength = 7;

    private const int Positions = byte.MaxValue + 1;

    private readonly int _excludedSource = corpus.Source.Vocabulary.Find(corpus.Excluded);
    private readonly int _excludedTarget = corpus.Target.Vocabulary.Find(corpus.Excluded);
    private readonly int[] _firstSource = new int[Positions];
    private readonly int[] _lastSource = new int[Positions];
    private readonly int[] _firstLink = new int[Positions + 1];

    public BlockList<PhraseOccurrence>[] Buckets { get; } =
    [
        .. Enumerable
            .Range(0, 1 << bucketBits)
            .Select(_ => new BlockList<PhraseOccurrence>(PhraseOccurrence.PerPage, area)),
    ];

    public void Extract(int sentence)
    {
        ReadOnlySpan<int> source = corpus.Source[sentence];
        ReadOnlySpan<int> target = corpus.Target[sentence];
        ReadOnlySpan<WordLink> links = corpus.Links[sentence];
        Index(links, source.Length, target.Length);
        for (int start = 0; start < source.Length; start++)
        {
            ulong hash = PhraseHash.Empty;
            (int low, int high) = (int.MaxValue, -1);
            for (
                int end = start;
                end < Math.Min(source.Length, start + MaxLength) && source[end] != _excludedSource;
                end++
            )
            {
                hash = PhraseHash.Extend(hash, source[end]);
                for (int link = _firstLink[end]; link < _firstLink[end + 1]; link++)
                {
                    (low, high) = (Math.Min(low, links[link].Target), Math.Max(high, links[link].Target));
                }

                if (high >= 0 && high - low < MaxLength && IsClosed(start, end, low, high))
                {
                    var found = new PhraseOccurrence
                    {
                        SourceHash = hash,
                        Sentence = sentence,
                        SourceStart = (byte)start,
                        SourceLength = (byte)(end - start + 1),
                    };
                    AddTargets(found, links, source.Length, target, low, high);
                }
            }
        }
    }

    private void Index(ReadOnlySpan<WordLink> links, int sourceLength, int targetLength)
    {
        _firstSource.AsSpan(0, targetLength).Fill(int.MaxValue);
        _lastSource.AsSpan(0, targetLength).Fill(-1);
        _firstLink.AsSpan(0, sourceLength + 1).Clear();
        foreach (WordLink link in links)
        {
            _firstSource[link.Target] = Math.Min(_firstSource[link.Target], link.Source);
            _lastSource[link.Target] = link.Source;
            _firstLink[link.Source + 1]++;
        }

        for (int i = 0; i < sourceLength; i++)
        {
            _firstLink[i + 1] += _firstLink[i];
        }
    }

    private bool IsClosed(int start, int end, int low, int high)
    {
        for (int j = low; j <= high; j++)
        {
            if (_firstSource[j] < start || _lastSource[j] > end)
            {
                return false;
            }
        }

        return true;
    }

    private void AddTargets(
        PhraseOccurrence found,
        ReadOnlySpan<WordLink> links,
        int sourceLength,
        ReadOnlySpan<int> target,
        int low,
        int high
    )
    {
        int left = found.SourceStart - 1;
        int right = found.SourceStart + found.SourceLength;
        int targetLength = target.Length;
        BlockList<PhraseOccurrence> bucket = Buckets[(int)(found.SourceHash >> (64 - bucketBits))];
        for (
            int start = low;
            start >= 0 && high - start < MaxLength && (start == low || _lastSource[start] < 0);
            start--
        )
        {
            ulong linkHash = PhraseHash.Empty;
            for (int link = _firstLink[found.SourceStart]; link < _firstLink[right]; link++)
            {
                linkHash = PhraseHash.Extend(
                    linkHash,
                    ((links[link].Source - found.SourceStart) * MaxLength) + links[link].Target - start
                );
            }

            found.LinkHash = (ushort)linkHash;
            found.TargetStart = (byte)start;
            found.Before = Orient(Linked(links, left, start - 1), Linked(links, right, start - 1));
            found.TargetHash = PhraseHash.Empty;
            for (
                int end = start;
                end < Math.Min(targetLength, start + MaxLength)
                    && (end <= high || _lastSource[end] < 0)
                    && target[end] != _excludedTarget;
                end++
            )
            {
                found.TargetHash = PhraseHash.Extend(found.TargetHash, target[end]);
                if (end >= high)
                {
                    found.TargetLength = (byte)(end - start + 1);
                    found.After = Orient(Linked(links, right, end + 1), Linked(links, left, end + 1));
                    bucket.Add(found);
                }
            }
        }

        // The points just outside the two corners of the sentence pair count as links.
        bool Linked(ReadOnlySpan<WordLink> links, int i, int j)
        {
            if (i < 0 || j < 0 || i == sourceLength || j == targetLength)
            {
                return (i < 0 && j < 0) || (i == sourceLength && j == targetLength);
            }

            for (int link = _firstLink[i]; link < _firstLink[i + 1]; link++)
            {
                if (links[link].Target == j)
                {
                    return true;
                }
            }

            return false;
        }
    }

    private static Orientation Orient(bool straight, bool crossed) =>
        straight == crossed ? Orientation.Discontinuous
        : straight ? Orientation.Monotone
        : Orientation.Swap;
}
