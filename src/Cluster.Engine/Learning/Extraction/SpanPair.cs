using Cluster.Engine.Primitives;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>
/// A span of source words and a span of target words in one sentence pair, which together are a rectangle of its
/// alignment grid. It is a phrase pair if no link leaves it. Both ends are exclusive.
/// </summary>
/// <param name="SourceStart">The first source word.</param>
/// <param name="SourceEnd">The source word after the last.</param>
/// <param name="TargetStart">The first target word.</param>
/// <param name="TargetEnd">The target word after the last.</param>
/// <param name="LinkCount">How many links its source words have.</param>
internal readonly record struct SpanPair(int SourceStart, int SourceEnd, int TargetStart, int TargetEnd, int LinkCount)
{
    /// <summary>The number of source words.</summary>
    public int SourceLength => SourceEnd - SourceStart;

    /// <summary>
    /// A source span with the smallest target span that holds all its links. If it has none, the target span is
    /// meaningless.
    /// </summary>
    public static SpanPair FromSourceSpan(ReadOnlySpan<WordLink> links, int start, int end)
    {
        int targetStart = int.MaxValue;
        int targetEnd = 0;
        int linkCount = 0;
        foreach (WordLink link in links)
        {
            if (link.Source >= start && link.Source < end)
            {
                targetStart = Math.Min(targetStart, link.Target);
                targetEnd = Math.Max(targetEnd, link.Target + 1);
                linkCount++;
            }
        }

        return new SpanPair(start, end, targetStart, targetEnd, linkCount);
    }

    /// <summary>Whether it is a tight phrase pair: no link leaves it, and its outer source words have links.</summary>
    public bool IsTight(ReadOnlySpan<WordLink> links)
    {
        int linksOfTarget = 0;
        bool firstIsLinked = false;
        bool lastIsLinked = false;
        foreach (WordLink link in links)
        {
            linksOfTarget += link.Target >= TargetStart && link.Target < TargetEnd ? 1 : 0;
            firstIsLinked |= link.Source == SourceStart;
            lastIsLinked |= link.Source == SourceEnd - 1;
        }

        return linksOfTarget == LinkCount && firstIsLinked && lastIsLinked;
    }
}
