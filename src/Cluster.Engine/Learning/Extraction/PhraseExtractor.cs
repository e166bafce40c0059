using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>
/// Finds the phrase pairs that are consistent with an alignment (Koehn, Och and Marcu, 2003): no link leaves the pair,
/// and at least one lies inside. For each source span it finds the target words that the span's links reach, checks
/// that those are linked to nothing else, and then widens them in every way by unlinked words at the edges.
/// Orientations come from the links at the pair's corners. One thread owns an extractor.
/// </summary>
internal sealed class PhraseExtractor(AlignedCorpus corpus, OccurrenceBuckets found) : IPairExtractor
{
    /// <summary>The most words on either side of a pair.</summary>
    public const int MaxLength = 7;

    private readonly int _excludedSource = corpus.Source.Vocabulary.Find(corpus.ExcludedWord);
    private readonly int _excludedTarget = corpus.Target.Vocabulary.Find(corpus.ExcludedWord);
    private readonly LinkIndex _links = new();

    public void Extract(int sentence)
    {
        ReadOnlySpan<int> source = corpus.Source[sentence];
        ReadOnlySpan<int> target = corpus.Target[sentence];
        _links.Load(corpus.Links[sentence], source.Length, target.Length);
        for (int first = 0; first < source.Length; first++)
        {
            var occurrence = new PhraseOccurrence
            {
                SourceHash = PhraseHash.Empty,
                Sentence = sentence,
                SourceStart = (byte)first,
            };

            // The outermost target words that the source span is linked to.
            int firstLinked = int.MaxValue;
            int lastLinked = -1;
            int limit = Math.Min(source.Length, first + MaxLength);
            for (int last = first; last < limit && source[last] != _excludedSource; last++)
            {
                occurrence.SourceHash = PhraseHash.Extend(occurrence.SourceHash, source[last]);
                occurrence.SourceLength++;
                foreach (WordLink link in _links.LinksOf(last, last + 1))
                {
                    firstLinked = Math.Min(firstLinked, link.Target);
                    lastLinked = Math.Max(lastLinked, link.Target);
                }

                bool hasShortTarget = lastLinked >= 0 && lastLinked - firstLinked < MaxLength;
                if (hasShortTarget && _links.LinksStayWithin(firstLinked, lastLinked, first, last))
                {
                    AddEveryTarget(occurrence, target, firstLinked, lastLinked);
                }
            }
        }
    }

    /// <summary>The orientation that the links at two corners show. Both or neither show no neighbour.</summary>
    private static Orientation OrientationOf(bool monotoneCornerIsLinked, bool swapCornerIsLinked)
    {
        if (monotoneCornerIsLinked == swapCornerIsLinked)
        {
            return Orientation.Discontinuous;
        }

        return monotoneCornerIsLinked ? Orientation.Monotone : Orientation.Swap;
    }

    /// <summary>Adds an occurrence, whose source is filled in, with each target span that fits that source.</summary>
    private void AddEveryTarget(PhraseOccurrence occurrence, ReadOnlySpan<int> target, int firstLinked, int lastLinked)
    {
        int sourceBefore = occurrence.SourceStart - 1;
        int sourceAfter = occurrence.SourceStart + occurrence.SourceLength;
        BlockList<PhraseOccurrence> bucket = found.BucketFor(occurrence.SourceHash);
        int earliest = Math.Max(0, lastLinked - MaxLength + 1);
        for (int first = firstLinked; first >= earliest; first--)
        {
            if (first < firstLinked && _links.TargetHasLinks(first))
            {
                break;
            }

            occurrence.TargetStart = (byte)first;
            occurrence.TargetHash = PhraseHash.Empty;
            occurrence.InnerAlignment = HashOfLinks(occurrence.SourceStart, sourceAfter, first);
            occurrence.Orientation = OrientationOf(
                monotoneCornerIsLinked: _links.AreLinked(sourceBefore, first - 1),
                swapCornerIsLinked: _links.AreLinked(sourceAfter, first - 1)
            );
            int limit = Math.Min(target.Length, first + MaxLength);
            for (int last = first; last < limit && target[last] != _excludedTarget; last++)
            {
                if (last > lastLinked && _links.TargetHasLinks(last))
                {
                    break;
                }

                occurrence.TargetHash = PhraseHash.Extend(occurrence.TargetHash, target[last]);
                if (last >= lastLinked)
                {
                    occurrence.TargetLength = (byte)(last - first + 1);
                    occurrence.NextOrientation = OrientationOf(
                        monotoneCornerIsLinked: _links.AreLinked(sourceAfter, last + 1),
                        swapCornerIsLinked: _links.AreLinked(sourceBefore, last + 1)
                    );
                    bucket.Add(occurrence);
                }
            }
        }
    }

    /// <summary>A short hash of a pair's links, counted from its corner so that its place does not matter.</summary>
    private ushort HashOfLinks(int sourceStart, int sourceEnd, int targetStart)
    {
        ulong hash = PhraseHash.Empty;
        foreach (WordLink link in _links.LinksOf(sourceStart, sourceEnd))
        {
            int cell = ((link.Source - sourceStart) * MaxLength) + (link.Target - targetStart);
            hash = PhraseHash.Extend(hash, cell);
        }

        return (ushort)hash;
    }
}
