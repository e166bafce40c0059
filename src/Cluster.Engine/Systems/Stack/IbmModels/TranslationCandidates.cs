using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// Says which target words may have produced each source word of an aligned corpus. A linked word may come from the
/// words that it is linked to. An unlinked word may come from the empty word, or from the words of the nearest link on
/// either side. Allowing no others keeps the table of translations small. It also keeps rare words from collecting
/// whatever stands opposite them, as they do when training starts from co-occurrence.
/// </summary>
internal static class TranslationCandidates
{
    // The aligner prefers single links, so it often links only one character of a Chinese word. The other characters
    // are at most this far away.
    private const int NeighbourDistance = 2;

    /// <summary>Receives one candidate for one occurrence of a source word.</summary>
    /// <param name="source">The source word.</param>
    /// <param name="target">The target word, or <see cref="TranslationCounts.EmptyWord"/>.</param>
    /// <param name="share">One over the number of candidates for this occurrence.</param>
    /// <param name="isLinked">Whether the aligner linked the two words.</param>
    public delegate void Visitor(int source, int target, float share, bool isLinked);

    public static void ForEach(AlignedCorpus corpus, Visitor visit)
    {
        for (int pair = 0; pair < corpus.Count; pair++)
        {
            VisitPair(corpus.Source[pair], corpus.Target[pair], corpus.Links[pair], visit);
        }
    }

    /// <summary>The links are sorted by their source positions.</summary>
    private static void VisitPair(
        ReadOnlySpan<int> source,
        ReadOnlySpan<int> target,
        ReadOnlySpan<WordLink> links,
        Visitor visit
    )
    {
        int endLink = 0;
        for (int j = 0; j < source.Length; j++)
        {
            int firstLink = endLink;
            while (endLink < links.Length && links[endLink].Source == j)
            {
                endLink++;
            }

            bool isLinked = endLink > firstLink;
            ReadOnlySpan<WordLink> candidates = isLinked ? links[firstLink..endLink] : NearestLinks(links, endLink, j);
            float share = 1f / (isLinked ? candidates.Length : candidates.Length + 1);
            foreach (WordLink link in candidates)
            {
                visit(source[j], target[link.Target], share, isLinked);
            }

            if (!isLinked)
            {
                visit(source[j], TranslationCounts.EmptyWord, share, isLinked: false);
            }
        }
    }

    /// <summary>The last link before an unlinked position and the first after it, each only if it is near.</summary>
    private static ReadOnlySpan<WordLink> NearestLinks(ReadOnlySpan<WordLink> links, int nextLink, int position)
    {
        bool previousIsNear = nextLink > 0 && position - links[nextLink - 1].Source <= NeighbourDistance;
        bool nextIsNear = nextLink < links.Length && links[nextLink].Source - position <= NeighbourDistance;
        int start = previousIsNear ? nextLink - 1 : nextLink;
        int end = nextIsNear ? nextLink + 1 : nextLink;
        return links[start..end];
    }
}
