using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>
/// Finds pairs with one or two gaps, by taking phrase pairs out of larger ones (Chiang, 2007). On the source side a gap
/// is the word <see cref="Gap"/>. On the target side the first gap of the source is that word, and the second the next.
/// An occurrence keeps its gaps' places in <see cref="PhraseOccurrence.LinkHash"/>, four bits for each start and end.
/// </summary>
internal sealed class GapExtractor(AlignedCorpus corpus, int bucketBits, IBlockArea? area) : IPairExtractor
{
    /// <summary>A marker, which no text can spell.</summary>
    public const int Gap = Vocabulary.SentenceStart;

    /// <summary>The most words and gaps in a source.</summary>
    public const int MaxSymbols = 5;

    /// <summary>The most source words that a pair covers, with those in its gaps.</summary>
    public const int MaxSpan = 8;

    // Each sentence gives hundreds of pairs, so a larger corpus is sampled evenly.
    private const int MostWords = 1_200_000;
    private const int MaxTargetSpan = 14;

    private readonly int _stride = 1 + (corpus.Source.WordCount / MostWords);
    private readonly int _excludedSource = corpus.Source.Vocabulary.Find(corpus.Excluded);
    private readonly int _excludedTarget = corpus.Target.Vocabulary.Find(corpus.Excluded);
    private readonly List<Box> _boxes = [];
    private readonly List<Box> _inner = [];

    public BlockList<PhraseOccurrence>[] Buckets { get; } =
    [
        .. Enumerable
            .Range(0, 1 << bucketBits)
            .Select(_ => new BlockList<PhraseOccurrence>(PhraseOccurrence.PerPage, area)),
    ];

    public static bool IsGap(int word) => word is Gap or Gap + 1;

    /// <summary>Spells an occurrence, with the links between its words.</summary>
    public static void Read(
        AlignedCorpus corpus,
        in PhraseOccurrence pair,
        List<int> source,
        List<int> target,
        List<WordLink> links
    )
    {
        ReadOnlySpan<WordLink> all = corpus.Links[pair.Sentence];
        Span<int> sourcePlaces = stackalloc int[MaxSpan],
            targetPlaces = stackalloc int[MaxTargetSpan];
        (Box first, Box second) = (
            GapOf(all, pair.SourceStart, pair.LinkHash),
            GapOf(all, pair.SourceStart, pair.LinkHash >> 8)
        );
        Spell(
            corpus.Source[pair.Sentence],
            pair.SourceStart,
            pair.SourceLength,
            (first.Start, first.End),
            (second.Start, second.End),
            Gap,
            source,
            sourcePlaces
        );
        Spell(
            corpus.Target[pair.Sentence],
            pair.TargetStart,
            pair.TargetLength,
            (first.Low, first.High),
            (second.Low, second.High),
            Gap + 1,
            target,
            targetPlaces
        );
        links.Clear();
        foreach (WordLink link in all)
        {
            if (
                (uint)(link.Source - pair.SourceStart) < pair.SourceLength
                && sourcePlaces[link.Source - pair.SourceStart] is >= 0 and int place
            )
            {
                links.Add(new WordLink(place, targetPlaces[link.Target - pair.TargetStart]));
            }
        }
    }

    public void Extract(int sentence)
    {
        if (sentence % _stride != 0)
        {
            return;
        }

        ReadOnlySpan<WordLink> links = corpus.Links[sentence];
        _boxes.Clear();
        for (int start = 0, length = corpus.Source[sentence].Length; start < length; start++)
        {
            for (int end = start + 1; end <= Math.Min(length, start + MaxSpan); end++)
            {
                if (
                    Box.Over(links, start, end) is { Links: > 0 } box
                    && box.High - box.Low <= MaxTargetSpan
                    && box.IsTight(links)
                )
                {
                    _boxes.Add(box);
                }
            }
        }

        foreach (Box whole in _boxes)
        {
            _inner.Clear();
            _inner.AddRange(
                _boxes.Where(box => box.Start >= whole.Start && box.End <= whole.End && box.Links < whole.Links)
            );
            for (int first = 0; first < _inner.Count; first++)
            {
                Add(sentence, whole, _inner[first], default);
                for (int second = first + 1; second < _inner.Count; second++)
                {
                    if (
                        _inner[second].Start > _inner[first].End
                        && _inner[first].Links + _inner[second].Links < whole.Links
                    )
                    {
                        Add(sentence, whole, _inner[first], _inner[second]);
                    }
                }
            }
        }
    }

    private static Box GapOf(ReadOnlySpan<WordLink> links, int corner, int bits) =>
        (bits & 0xF0) == 0 ? default : Box.Over(links, corner + (bits & 15), corner + ((bits >> 4) & 15));

    private static void Spell(
        ReadOnlySpan<int> words,
        int start,
        int length,
        (int Start, int End) first,
        (int Start, int End) second,
        int secondGap,
        List<int> spelt,
        Span<int> places
    )
    {
        spelt.Clear();
        places.Fill(-1);
        for (int at = start; at < start + length; )
        {
            (int word, int next) = Symbol(words, at, first, second, secondGap);
            places[at - start] = IsGap(word) ? -1 : spelt.Count;
            spelt.Add(word);
            at = next;
        }
    }

    private static (int Word, int Next) Symbol(
        ReadOnlySpan<int> words,
        int at,
        (int Start, int End) first,
        (int Start, int End) second,
        int secondGap
    ) =>
        at == first.Start ? (Gap, first.End)
        : at == second.Start && second.End > 0 ? (secondGap, second.End)
        : (words[at], at + 1);

    /// <summary>The hash of a side, or 0 if it has the excluded word.</summary>
    private static ulong Hash(
        ReadOnlySpan<int> words,
        int at,
        int end,
        (int, int) first,
        (int, int) second,
        int secondGap,
        int excluded
    )
    {
        ulong hash = PhraseHash.Empty;
        while (at < end)
        {
            (int word, at) = Symbol(words, at, first, second, secondGap);
            if (word == excluded)
            {
                return 0;
            }

            hash = PhraseHash.Extend(hash, word);
        }

        return hash;
    }

    private void Add(int sentence, Box whole, Box first, Box second)
    {
        if (whole.Length - first.Length - second.Length + (second.Length > 0 ? 2 : 1) > MaxSymbols)
        {
            return;
        }

        int Bits(Box gap) => gap.Length == 0 ? 0 : (gap.Start - whole.Start) | ((gap.End - whole.Start) << 4);
        var found = new PhraseOccurrence
        {
            SourceHash = Hash(
                corpus.Source[sentence],
                whole.Start,
                whole.End,
                (first.Start, first.End),
                (second.Start, second.End),
                Gap,
                _excludedSource
            ),
            TargetHash = Hash(
                corpus.Target[sentence],
                whole.Low,
                whole.High,
                (first.Low, first.High),
                (second.Low, second.High),
                Gap + 1,
                _excludedTarget
            ),
            Sentence = sentence,
            LinkHash = (ushort)(Bits(first) | (Bits(second) << 8)),
            SourceStart = (byte)whole.Start,
            SourceLength = (byte)whole.Length,
            TargetStart = (byte)whole.Low,
            TargetLength = (byte)(whole.High - whole.Low),
        };
        if (found.SourceHash != 0 && found.TargetHash != 0)
        {
            Buckets[(int)(found.SourceHash >> (64 - bucketBits))].Add(found);
        }
    }
}
