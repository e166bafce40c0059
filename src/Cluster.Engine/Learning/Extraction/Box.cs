using Cluster.Engine.Primitives;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>
/// A span of source words and a span of target words in one sentence pair, which together are a rectangle of its
/// alignment grid. It is a phrase pair if no link leaves it. Both ends are exclusive.
/// </summary>
/// <param name="Start">The first source word.</param>
/// <param name="End">The source word after the last.</param>
/// <param name="Low">The first target word.</param>
/// <param name="High">The target word after the last.</param>
/// <param name="Links">How many links its source words have.</param>
internal readonly record struct Box(int Start, int End, int Low, int High, int Links)
{
    /// <summary>The number of source words.</summary>
    public int Length => End - Start;

    /// <summary>
    /// A source span with the smallest target span that holds all its links. If it has none, the target span is
    /// meaningless.
    /// </summary>
    public static Box Over(ReadOnlySpan<WordLink> links, int start, int end)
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

        return new Box(start, end, targetStart, targetEnd, linkCount);
    }

    /// <summary>Whether it is a tight phrase pair: no link leaves it, and its outer source words have links.</summary>
    public bool IsTight(ReadOnlySpan<WordLink> links)
    {
        int linksOfTarget = 0;
        bool firstIsLinked = false;
        bool lastIsLinked = false;
        foreach (WordLink link in links)
        {
            linksOfTarget += link.Target >= Low && link.Target < High ? 1 : 0;
            firstIsLinked |= link.Source == Start;
            lastIsLinked |= link.Source == End - 1;
        }

        return linksOfTarget == Links && firstIsLinked && lastIsLinked;
    }
}
