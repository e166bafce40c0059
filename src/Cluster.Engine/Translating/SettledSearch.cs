using Cluster.Engine.Search;
using Cluster.Engine.Systems;

namespace Cluster.Engine.Translating;

/// <summary>Searches the sentences that nobody has corrected, with their terms forced.</summary>
internal static class SettledSearch
{
    /// <summary>A result for each of the sentences, which are the segments of the lines.</summary>
    public static IEnumerable<SearchResult> Run(
        OpenSystem system,
        string[][] sentences,
        SettledLine[] lines,
        SearchRequest request
    )
    {
        Derivation?[] corrected = [.. lines.SelectMany(line => line.Segments)];
        ForcedTerm[][] terms = [.. lines.SelectMany(line => line.Terms)];
        int[] open = [.. Enumerable.Range(0, sentences.Length).Where(index => corrected[index] is null)];
        request = request with
        {
            Terms = open.Where(index => terms[index].Length > 0)
                .ToDictionary(index => sentences[index], index => terms[index]),
            GivenBrackets = request.GivenBrackets is { } brackets
                ? Array.ConvertAll(open, index => brackets[index])
                : null,
        };
        using IEnumerator<SearchResult> results = system
            .Search(Array.ConvertAll(open, index => sentences[index]), request)
            .GetEnumerator();
        for (int index = 0; index < sentences.Length; index++)
        {
            if (corrected[index] is { } given)
            {
                yield return new SearchResult([given], 0);
            }
            else if (results.MoveNext())
            {
                yield return results.Current;
            }
        }
    }
}
