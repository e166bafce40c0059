using System.Runtime.InteropServices;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>
/// Finds hierarchical phrase pairs, which have one or two gaps, by cutting phrase pairs out of larger ones (Chiang,
/// 2007). Only tight pairs take part. At least one link must be left, and two gaps may not touch in the source. A gap
/// is written as one of the <see cref="GapMarkers"/>. One thread owns an extractor.
/// </summary>
internal sealed class GapExtractor(AlignedCorpus corpus, OccurrenceBuckets found) : IPairExtractor
{
    /// <summary>The symbol of every gap in a source. In a target, the source's second gap is the id after it.</summary>
    public const int Gap = GapMarkers.First;

    /// <summary>The most words and gaps in a source.</summary>
    public const int MaxSymbols = 5;

    /// <summary>The most source words that a pair covers, with those in its gaps.</summary>
    public const int MaxSpan = 8;

    private const int MaxTargetSpan = 14;

    // Each sentence gives hundreds of pairs, so a corpus with more source words than this is sampled evenly.
    private const int MostWords = 1_200_000;

    // An occurrence's InnerAlignment has a byte for each gap, the first gap's lowest, or 0 for no gap. The byte's low
    // half is where the gap starts in the source, and its high half where it ends, both counted from the pair's start.
    private const int BitsPerOffset = 4;
    private const int OffsetMask = (1 << BitsPerOffset) - 1;
    private const int BitsPerGap = 2 * BitsPerOffset;

    private readonly int _sentenceStride = 1 + (corpus.Source.WordCount / MostWords);
    private readonly int _excludedSource = corpus.Source.Vocabulary.Find(corpus.ExcludedWord);
    private readonly int _excludedTarget = corpus.Target.Vocabulary.Find(corpus.ExcludedWord);

    // The current sentence's tight pairs in order of their start, and those of them that lie inside the current one.
    private readonly List<SpanPair> _tightPairs = [];
    private readonly List<SpanPair> _innerPairs = [];

    /// <summary>
    /// Fills the lists with the symbols of an occurrence that it found, and the links between its words.
    /// </summary>
    public static void Read(
        AlignedCorpus corpus,
        in PhraseOccurrence occurrence,
        List<int> source,
        List<int> target,
        List<WordLink> links
    )
    {
        ReadOnlySpan<WordLink> sentenceLinks = corpus.Links[occurrence.Sentence];
        int sourceStart = occurrence.SourceStart;
        int targetStart = occurrence.TargetStart;
        int sourceEnd = sourceStart + occurrence.SourceLength;
        var whole = new SpanPair(sourceStart, sourceEnd, targetStart, targetStart + occurrence.TargetLength, 0);
        SpanPair firstGap = UnpackGap(occurrence.InnerAlignment, sourceStart, sentenceLinks);
        SpanPair secondGap = UnpackGap(occurrence.InnerAlignment >> BitsPerGap, sourceStart, sentenceLinks);

        Span<int> sourcePlaces = stackalloc int[MaxSpan];
        Span<int> targetPlaces = stackalloc int[MaxTargetSpan];
        GappedPhrase.Source(corpus.Source[occurrence.Sentence], whole, firstGap, secondGap).Spell(source, sourcePlaces);
        GappedPhrase.Target(corpus.Target[occurrence.Sentence], whole, firstGap, secondGap).Spell(target, targetPlaces);
        links.Clear();
        foreach (WordLink link in sentenceLinks)
        {
            if (occurrence.CoversSource(link.Source) && sourcePlaces[link.Source - sourceStart] != GappedPhrase.InGap)
            {
                links.Add(
                    new WordLink(sourcePlaces[link.Source - sourceStart], targetPlaces[link.Target - targetStart])
                );
            }
        }
    }

    public void Extract(int sentence)
    {
        if (sentence % _sentenceStride != 0)
        {
            return;
        }

        FindTightPairs(corpus.Links[sentence], corpus.Source[sentence].Length);
        foreach (SpanPair whole in _tightPairs)
        {
            FindInnerPairs(whole);
            AddEveryChoiceOfGaps(sentence, whole);
        }
    }

    private static int PackGap(in SpanPair gap, int pairStart) =>
        gap.SourceLength == 0 ? 0 : (gap.SourceStart - pairStart) | ((gap.SourceEnd - pairStart) << BitsPerOffset);

    /// <summary>The gap in the low byte of some bits, or the default value if they have none.</summary>
    private static SpanPair UnpackGap(int bits, int pairStart, ReadOnlySpan<WordLink> links)
    {
        int startOffset = bits & OffsetMask;
        int endOffset = (bits >> BitsPerOffset) & OffsetMask;
        return endOffset == 0
            ? default
            : SpanPair.FromSourceSpan(links, pairStart + startOffset, pairStart + endOffset);
    }

    private void FindTightPairs(ReadOnlySpan<WordLink> links, int sourceLength)
    {
        _tightPairs.Clear();
        for (int start = 0; start < sourceLength; start++)
        {
            for (int end = start + 1; end <= Math.Min(sourceLength, start + MaxSpan); end++)
            {
                var pair = SpanPair.FromSourceSpan(links, start, end);
                if (pair.LinkCount > 0 && pair.TargetEnd - pair.TargetStart <= MaxTargetSpan && pair.IsTight(links))
                {
                    _tightPairs.Add(pair);
                }
            }
        }
    }

    private void FindInnerPairs(in SpanPair whole)
    {
        _innerPairs.Clear();
        foreach (SpanPair pair in _tightPairs)
        {
            if (
                pair.SourceStart >= whole.SourceStart
                && pair.SourceEnd <= whole.SourceEnd
                && pair.LinkCount < whole.LinkCount
            )
            {
                _innerPairs.Add(pair);
            }
        }
    }

    private void AddEveryChoiceOfGaps(int sentence, in SpanPair whole)
    {
        ReadOnlySpan<SpanPair> inner = CollectionsMarshal.AsSpan(_innerPairs);
        for (int index = 0; index < inner.Length; index++)
        {
            SpanPair firstGap = inner[index];
            Add(sentence, whole, firstGap, secondGap: default);
            foreach (SpanPair secondGap in inner[(index + 1)..])
            {
                bool hasWordBetween = secondGap.SourceStart > firstGap.SourceEnd;
                bool leavesLink = firstGap.LinkCount + secondGap.LinkCount < whole.LinkCount;
                if (hasWordBetween && leavesLink)
                {
                    Add(sentence, whole, firstGap, secondGap);
                }
            }
        }
    }

    private void Add(int sentence, in SpanPair whole, in SpanPair firstGap, in SpanPair secondGap)
    {
        int sourceWords = whole.SourceLength - firstGap.SourceLength - secondGap.SourceLength;
        int gapCount = secondGap.SourceLength > 0 ? 2 : 1;
        if (sourceWords + gapCount > MaxSymbols)
        {
            return;
        }

        var source = GappedPhrase.Source(corpus.Source[sentence], whole, firstGap, secondGap);
        var target = GappedPhrase.Target(corpus.Target[sentence], whole, firstGap, secondGap);
        var occurrence = new PhraseOccurrence
        {
            SourceHash = source.Hash(_excludedSource),
            TargetHash = target.Hash(_excludedTarget),
            Sentence = sentence,
            InnerAlignment = (ushort)(
                PackGap(firstGap, whole.SourceStart) | (PackGap(secondGap, whole.SourceStart) << BitsPerGap)
            ),
            SourceStart = (byte)whole.SourceStart,
            SourceLength = (byte)whole.SourceLength,
            TargetStart = (byte)whole.TargetStart,
            TargetLength = (byte)(whole.TargetEnd - whole.TargetStart),
        };
        if (occurrence.SourceHash != GappedPhrase.Excluded && occurrence.TargetHash != GappedPhrase.Excluded)
        {
            found.BucketFor(occurrence.SourceHash).Add(occurrence);
        }
    }
}
