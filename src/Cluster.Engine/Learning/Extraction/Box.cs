using Cluster.Engine.Primitives;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>A run of source words, the run of target words that their links reach, and the number of those links.</summary>
internal readonly record struct Box(int Start, int End, int Low, int High, int Links)
{
    public int Length => End - Start;

    public static Box Over(ReadOnlySpan<WordLink> links, int start, int end)
    {
        var box = new Box(start, end, int.MaxValue, 0, 0);
        foreach (WordLink link in links)
        {
            box =
                link.Source >= start && link.Source < end
                    ? new Box(
                        start,
                        end,
                        Math.Min(box.Low, link.Target),
                        Math.Max(box.High, link.Target + 1),
                        box.Links + 1
                    )
                    : box;
        }

        return box;
    }

    /// <summary>Whether no link leaves it, and its first and last source words have links.</summary>
    public bool IsTight(ReadOnlySpan<WordLink> links)
    {
        (int inside, bool first, bool last) = (0, false, false);
        foreach (WordLink link in links)
        {
            (inside, first, last) = (
                inside + (link.Target >= Low && link.Target < High ? 1 : 0),
                first | link.Source == Start,
                last | link.Source == End - 1
            );
        }

        return inside == Links && first && last;
    }
}
