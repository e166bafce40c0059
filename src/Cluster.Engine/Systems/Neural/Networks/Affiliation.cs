using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>
/// Gives each produced word of a sentence pair the one given position that it comes from, by the rule of Devlin et al.
/// (2014). A word with links takes its middle one. A word with none takes the position of the next linked word, or at
/// the end of the sentence that of the last.
/// </summary>
internal static class Affiliation
{
    private const int NotFound = -1;

    /// <summary>Returns the given position of each produced word.</summary>
    /// <param name="links">The links of any one produced word are in order of the given side.</param>
    /// <param name="producesSource">Whether the source is the produced side.</param>
    /// <param name="producedLength">The number of words on that side.</param>
    public static int[] Positions(ReadOnlySpan<WordLink> links, bool producesSource, int producedLength)
    {
        int[] positions = MiddleLinks(links, producesSource, producedLength);
        int lastLinked = positions.AsSpan().LastIndexOfAnyExcept(NotFound);
        int inherited = lastLinked < 0 ? 0 : positions[lastLinked];
        for (int word = producedLength - 1; word >= 0; word--)
        {
            if (positions[word] == NotFound)
            {
                positions[word] = inherited;
            }

            inherited = positions[word];
        }

        return positions;
    }

    /// <summary>Where each word's middle link leads. Of two in the middle, the earlier counts.</summary>
    private static int[] MiddleLinks(ReadOnlySpan<WordLink> links, bool producesSource, int producedLength)
    {
        Span<int> linkCounts = stackalloc int[producedLength];
        foreach (WordLink link in links)
        {
            linkCounts[producesSource ? link.Source : link.Target]++;
        }

        int[] positions = new int[producedLength];
        Array.Fill(positions, NotFound);
        Span<int> linksPassed = stackalloc int[producedLength];
        foreach (WordLink link in links)
        {
            int word = producesSource ? link.Source : link.Target;
            if (linksPassed[word] == (linkCounts[word] - 1) / 2)
            {
                positions[word] = producesSource ? link.Target : link.Source;
            }

            linksPassed[word]++;
        }

        return positions;
    }
}
