namespace Cluster.Engine.Search;

/// <summary>
/// One thread's decoder for a system. A result depends only on the sentence and the request, and never points into the
/// searcher's scratch memory.
/// </summary>
internal interface ISearcher
{
    /// <summary>
    /// Searches each sentence when its result is asked for. The searcher is given the whole batch first, so that it can
    /// fetch together what the sentences need.
    /// </summary>
    IEnumerable<SearchResult> Search(IReadOnlyList<string[]> sentences, SearchRequest request);
}
