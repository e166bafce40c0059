using Cluster.Engine.Corrections;
using Cluster.Engine.Search;

namespace Cluster.Engine.Translating;

/// <summary>Searches the sentences that nobody has corrected, with their terms forced.</summary>
internal static class SettledSearch
{
    /// <summary>A result for each of the sentences, which are the segments of the lines.</summary>
    public static IEnumerable<SearchResult> Run(OpenSystem system, string[][] sentences, SettledLine[] lines, SearchRequest request)
    {
        Derivation?[] corrected = [.. lines.SelectMany(line => line.Segments)];
        ForcedTerm[][] terms = [.. lines.SelectMany(line => line.Terms)];
        int[] open = [.. Enumerable.Range(0, sentences.Length).Where(index => corrected[index] is null)];
        TermPlaceholders?[] hidden = [.. sentences.Select((tokens, index) => terms[index].Length == 0 || system.Kind.ForcesTerms ? null : new TermPlaceholders(tokens, terms[index]))];
        string[] Seen(int index) => hidden[index]?.Tokens ?? sentences[index];
        request = request with
        {
            Terms = open.Where(index => terms[index].Length > 0).ToDictionary(Seen, index => hidden[index]?.Terms ?? terms[index]),
            GivenBrackets = request.GivenBrackets is not { } brackets ? null : [.. open.Select(index => hidden[index]?.Hide(brackets[index]) ?? brackets[index])],
        };
        using IEnumerator<SearchResult> results = system.Search([.. open.Select(Seen)], request).GetEnumerator();
        for (int index = 0; index < sentences.Length; index++)
        {
            if (corrected[index] is { } given)
            {
                yield return new SearchResult([given], 0);
            }
            else if (results.MoveNext())
            {
                yield return hidden[index] is { } placeholders ? results.Current with { Derivations = [.. results.Current.Derivations.Select(placeholders.Reveal)] } : results.Current;
            }
        }
    }
}
