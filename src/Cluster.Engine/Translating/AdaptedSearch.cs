using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Text;

namespace Cluster.Engine.Translating;

/// <summary>
/// Searches lines to which a user's wording applies. A segment that the user has translated needs no search, so only
/// the others go to the system, with their terms forced. The two kinds of result are then put back in order.
/// </summary>
internal static class AdaptedSearch
{
    /// <summary>Gives a result for each segment, as it is asked for.</summary>
    /// <param name="system">The system to search with.</param>
    /// <param name="segments">The tokens of every segment of the lines, in order.</param>
    /// <param name="lines">What applies to each of the lines.</param>
    /// <param name="request">What to search for. Any brackets in it are those of all the segments.</param>
    public static IEnumerable<SearchResult> Run(
        OpenSystem system,
        string[][] segments,
        LineWording[] lines,
        SearchRequest request
    )
    {
        Derivation?[] corrected = [.. lines.SelectMany(line => line.Corrected)];
        ForcedTerm[][] terms = [.. lines.SelectMany(line => line.Terms)];

        List<string[]> toSearch = [];
        List<Bracket[]> brackets = [];
        Dictionary<string[], ForcedTerm[]> termsBySegment = [];
        for (int index = 0; index < segments.Length; index++)
        {
            if (corrected[index] is not null)
            {
                continue;
            }

            toSearch.Add(segments[index]);
            if (terms[index].Length > 0)
            {
                termsBySegment.Add(segments[index], terms[index]);
            }

            if (request.GivenBrackets is not null)
            {
                brackets.Add(request.GivenBrackets[index]);
            }
        }

        SearchRequest withTerms = request with
        {
            Terms = termsBySegment,
            GivenBrackets = request.GivenBrackets is null ? null : brackets,
        };
        using IEnumerator<SearchResult> searched = system.Search(toSearch, withTerms).GetEnumerator();
        foreach (Derivation? correction in corrected)
        {
            if (correction is not null)
            {
                yield return new SearchResult([correction], Nodes: 0);
            }
            else if (searched.MoveNext())
            {
                yield return searched.Current;
            }
        }
    }
}
