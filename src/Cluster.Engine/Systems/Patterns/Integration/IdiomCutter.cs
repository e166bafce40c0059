using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Patterns.Notation;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns.Integration;

/// <summary>
/// Cuts from a word-aligned sentence pair the patterns that would mend a wrong translation of it. Each wrongly
/// translated word starts a <see cref="SpanPair"/>, a source span with its target span, which grows as in phrase
/// extraction until no link leaves it. One example is weaker evidence than a corpus, so a box also takes in context for
/// as long as the corpus has its own translation of the box's words. Boxes that overlap are merged, and each becomes a
/// pattern.
/// </summary>
/// <param name="source">The source tokens.</param>
/// <param name="target">The tokens of the right translation.</param>
/// <param name="links">The word links between them.</param>
/// <param name="isAttested">Whether the training corpus has a translation for some source words.</param>
internal sealed class IdiomCutter(string[] source, string[] target, WordLink[] links, Func<string[], bool> isAttested)
{
    private static readonly Element AnyPhrase = Element.Nonterminal(Pattern.AnySymbol);

    // For each target word, whether some translation has got it wrong.
    private readonly bool[] _isMistake = new bool[target.Length];

    /// <summary>
    /// Marks the target words that a translation lacks, and those next to a place where it has words too many. Marks
    /// from earlier calls stay.
    /// </summary>
    public void MarkMistakes(string[] translation)
    {
        // For each word of the translation, its position in the target, or a negative number if it has none.
        int[] matches = Subsequence.Match(translation, target, IsSameWord);
        int afterLastMatch = 0;
        bool hasExtraWords = false;
        foreach (int match in matches)
        {
            if (match < 0)
            {
                hasExtraWords = true;
                continue;
            }

            MarkBetweenMatches(afterLastMatch, match, hasExtraWords);
            afterLastMatch = match + 1;
            hasExtraWords = false;
        }

        MarkBetweenMatches(afterLastMatch, target.Length, hasExtraWords);
    }

    /// <summary>
    /// Patterns that cover all the marked words, each with at least <paramref name="fewestWords"/> source words if the
    /// sentence has so many. Returns null if one of them would amount to the whole pair.
    /// </summary>
    public List<Pattern>? CutIdioms(int fewestWords)
    {
        List<SpanPair> boxes = [];
        for (int word = 0; word < target.Length; word++)
        {
            if (_isMistake[word])
            {
                AddMerging(boxes, Grow(BoxOfTargetWord(word), fewestWords), fewestWords);
            }
        }

        List<Pattern> patterns = boxes.ConvertAll(box => ToPattern(box, FindGap(box, fewestWords)));
        return patterns.Exists(IsWholeSentence) ? null : patterns;
    }

    /// <summary>A pattern for each of some source tokens whose translation the links show clearly.</summary>
    public List<Pattern> CutWords(IEnumerable<int> positions)
    {
        List<Pattern> patterns = [];
        foreach (int position in positions)
        {
            // The token must be linked to a run of target words with no hole, to which no other token is linked.
            SpanPair box = SpanPair.FromSourceSpan(links, position, position + 1);
            bool isClear = box.LinkCount > 0 && box.LinkCount == box.TargetEnd - box.TargetStart && box.IsTight(links);
            bool isRightlyCopied = target.Contains(source[position]);
            if (isClear && !isRightlyCopied)
            {
                patterns.Add(ToPattern(box, gap: null));
            }
        }

        return patterns;
    }

    /// <summary>The pattern that translates the whole source by the whole target.</summary>
    public Pattern WholePair() => ToPattern(new SpanPair(0, source.Length, 0, target.Length, 0), gap: null);

    /// <summary>
    /// The style of apostrophe counts here, because the translation should come out as the user wrote it.
    /// </summary>
    private static bool IsSameWord(string one, string other) =>
        WordForms.Same(one, other) && one.Contains('’') == other.Contains('’');

    /// <summary>
    /// A box with no source words yet. Its source span is such that a union with any other gives the other.
    /// </summary>
    private static SpanPair BoxOfTargetWord(int word) => new(int.MaxValue, 0, word, word + 1, 0);

    private static SpanPair Union(SpanPair a, SpanPair b) =>
        new(
            Math.Min(a.SourceStart, b.SourceStart),
            Math.Max(a.SourceEnd, b.SourceEnd),
            Math.Min(a.TargetStart, b.TargetStart),
            Math.Max(a.TargetEnd, b.TargetEnd),
            0
        );

    private static bool Overlap(SpanPair a, SpanPair b) =>
        (a.SourceStart < b.SourceEnd && b.SourceStart < a.SourceEnd)
        || (a.TargetStart < b.TargetEnd && b.TargetStart < a.TargetEnd);

    private static bool Touches(WordLink link, SpanPair box) =>
        (link.Source >= box.SourceStart && link.Source < box.SourceEnd)
        || (link.Target >= box.TargetStart && link.Target < box.TargetEnd);

    private static Element[] Terminals(string[] words) => Array.ConvertAll(words, Element.Word);

    private static Element[] AroundGap(string[] before, string[] after) =>
        [.. Terminals(before), AnyPhrase with { Index = 1 }, .. Terminals(after)];

    /// <summary>
    /// Marks the unmatched target words from one match to the next, or a neighbour if there are none.
    /// </summary>
    private void MarkBetweenMatches(int start, int end, bool translationHasExtraWords)
    {
        if (start == end && translationHasExtraWords)
        {
            _isMistake[Math.Min(start, target.Length - 1)] = true;
        }
        else
        {
            _isMistake.AsSpan(start..end).Fill(true);
        }
    }

    /// <summary>Adds a box to some that do not overlap, after merging into it every one that it overlaps.</summary>
    private void AddMerging(List<SpanPair> boxes, SpanPair box, int fewestWords)
    {
        int overlapping = boxes.FindIndex(other => Overlap(box, other));
        if (overlapping < 0)
        {
            boxes.Add(box);
            return;
        }

        SpanPair merged = Grow(Union(box, boxes[overlapping]), fewestWords);
        boxes.RemoveAt(overlapping);
        AddMerging(boxes, merged, fewestWords);
    }

    /// <summary>Widens a box until no link leaves it and it needs no more context.</summary>
    private SpanPair Grow(SpanPair box, int fewestWords)
    {
        while (true)
        {
            SpanPair wider = WithLinkedWords(box);
            if (wider == box)
            {
                bool hasSource = box.SourceEnd > 0;
                wider = hasSource ? WithSourceNeighbour(box, fewestWords) : WithTargetNeighbour(box);
            }

            if (wider == box)
            {
                return box;
            }

            box = wider;
        }
    }

    /// <summary>Takes in both ends of every link that has one end in the box.</summary>
    private SpanPair WithLinkedWords(SpanPair box)
    {
        SpanPair wider = box;
        foreach (WordLink link in links)
        {
            if (Touches(link, box))
            {
                wider = Union(wider, new SpanPair(link.Source, link.Source + 1, link.Target, link.Target + 1, 0));
            }
        }

        return wider;
    }

    /// <summary>
    /// Widens a box whose target words have no links, to reach one that has. If none has, it takes all.
    /// </summary>
    private SpanPair WithTargetNeighbour(SpanPair box)
    {
        if (box.TargetEnd < target.Length)
        {
            return box with { TargetEnd = box.TargetEnd + 1 };
        }

        if (box.TargetStart > 0)
        {
            return box with { TargetStart = box.TargetStart - 1 };
        }

        return box with
        {
            SourceStart = 0,
            SourceEnd = source.Length,
        };
    }

    /// <summary>Takes in one more source token, if one at the edge has no link or the box needs more context.</summary>
    private SpanPair WithSourceNeighbour(SpanPair box, int fewestWords)
    {
        bool canGrowLeft = box.SourceStart > 0;
        bool canGrowRight = box.SourceEnd < source.Length;
        SpanPair grownLeft = box with { SourceStart = box.SourceStart - 1 };
        SpanPair grownRight = box with { SourceEnd = box.SourceEnd + 1 };
        if (canGrowLeft && !IsLinked(box.SourceStart - 1))
        {
            return grownLeft;
        }

        if (canGrowRight && !IsLinked(box.SourceEnd))
        {
            return grownRight;
        }

        bool isWholeSource = !canGrowLeft && !canGrowRight;
        if (isWholeSource || HasEnoughContext(box, fewestWords))
        {
            return box;
        }

        // Context comes from the right, unless there is only punctuation there.
        bool growsRight = canGrowRight && (!canGrowLeft || Casing.IsWord(source[box.SourceEnd]));
        return growsRight ? grownRight : grownLeft;
    }

    private bool IsLinked(int sourcePosition) => links.Any(link => link.Source == sourcePosition);

    private bool HasEnoughContext(SpanPair box, int fewestWords) =>
        box.SourceLength >= fewestWords && !isAttested(source[box.SourceStart..box.SourceEnd]);

    /// <summary>
    /// The longest phrase in a box that can be left to a nonterminal, so that the pattern is more general. Of equally
    /// long ones it is the first. Enough words must remain around it.
    /// </summary>
    private SpanPair? FindGap(SpanPair box, int fewestWords)
    {
        for (int length = box.SourceLength - fewestWords; length > 0; length--)
        {
            for (int start = box.SourceStart; start + length <= box.SourceEnd; start++)
            {
                SpanPair gap = SpanPair.FromSourceSpan(links, start, start + length);
                if (IsRightlyTranslatedPhrase(gap) && !LeavesAttestedWords(box, gap))
                {
                    return gap;
                }
            }
        }

        return null;
    }

    private bool IsRightlyTranslatedPhrase(SpanPair box) =>
        box.LinkCount > 0
        && box.IsTight(links)
        && !_isMistake.AsSpan(box.TargetStart..box.TargetEnd).Contains(true)
        && Casing.IsWord(source[box.SourceStart])
        && Casing.IsWord(source[box.SourceEnd - 1]);

    /// <summary>Whether a gap at an edge of its box leaves one run of words, which the corpus can translate.</summary>
    private bool LeavesAttestedWords(SpanPair box, SpanPair gap)
    {
        if (gap.SourceStart == box.SourceStart)
        {
            return isAttested(source[gap.SourceEnd..box.SourceEnd]);
        }

        return gap.SourceEnd == box.SourceEnd && isAttested(source[box.SourceStart..gap.SourceStart]);
    }

    private Pattern ToPattern(SpanPair box, SpanPair? gap)
    {
        Element[] from;
        Element[] to;
        if (gap is { } inner)
        {
            from = AroundGap(source[box.SourceStart..inner.SourceStart], source[inner.SourceEnd..box.SourceEnd]);
            to = AroundGap(target[box.TargetStart..inner.TargetStart], target[inner.TargetEnd..box.TargetEnd]);
        }
        else
        {
            from = Terminals(source[box.SourceStart..box.SourceEnd]);
            to = Terminals(target[box.TargetStart..box.TargetEnd]);
        }

        Pattern pattern = PatternLinker.Link(new Side(AnyPhrase, from), new Side(AnyPhrase, to));
        return pattern with { IsLearned = true };
    }

    /// <summary>Whether a pattern has no gap and all the words of the source, apart from punctuation.</summary>
    private bool IsWholeSentence(Pattern pattern) =>
        !pattern.HasNonterminal
        && pattern.Source.Elements.Count(token => Casing.IsWord(token.Text)) == source.Count(Casing.IsWord);
}
