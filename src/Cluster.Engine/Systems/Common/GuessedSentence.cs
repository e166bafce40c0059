using Cluster.Engine.Search;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Common;

/// <summary>A sentence with a <see cref="WordGuesser"/>'s readings in place of its unknown words, and the way back to its own tokens.</summary>
internal sealed class GuessedSentence
{
    private readonly string[] _real;

    // For each token that the system sees, the real one that it stands for. It is null where the two are the same.
    private readonly List<int>? _origins;

    public GuessedSentence(string[] tokens, ForcedTerm[] terms, WordGuesser guesser)
    {
        (_real, Tokens, Terms) = (tokens, tokens, terms);
        List<string>? seen = null;
        for (int at = 0; at < tokens.Length; at++)
        {
            string[]? pieces = guesser.Guess(tokens[at]) is { } guess && !IsInTerm(terms, at) ? guess : null;
            if (pieces is not null && seen is null)
            {
                (seen, _origins) = ([.. tokens[..at]], [.. Enumerable.Range(0, at)]);
            }

            seen?.AddRange(pieces ?? [tokens[at]]);
            _origins?.AddRange(Enumerable.Repeat(at, pieces?.Length ?? 1));
        }

        if (seen is not null)
        {
            (Tokens, Terms) = (
                [.. seen],
                Array.ConvertAll(terms, term => term with { Start = Move(term.Start), End = Move(term.End) })
            );
        }
    }

    /// <summary>The sentence to search.</summary>
    public string[] Tokens { get; }

    public ForcedTerm[] Terms { get; }

    public Bracket[] Move(Bracket[] brackets) =>
        Array.ConvertAll(brackets, bracket => new Bracket(Move(bracket.Start), Move(bracket.End)));

    public SearchResult Restore(SearchResult result) =>
        _origins is not { } origins
            ? result
            : result with
            {
                Derivations =
                [
                    .. result.Derivations.Select(found =>
                        found with
                        {
                            Tokens = Array.ConvertAll(found.Tokens, token => new TargetToken(
                                token.Text,
                                token.CopyOf >= 0 && token.Text == _real[origins[token.CopyOf]]
                                    ? origins[token.CopyOf]
                                    : -1,
                                [.. token.Sources.Select(source => origins[source]).Distinct()]
                            )),
                            Steps = Array.ConvertAll(found.Steps, step =>
                                step with
                                {
                                    Source = Restore(origins, step.Source.Start.Value, step.Source.End.Value),
                                }
                            ),
                        }
                    ),
                ],
            };

    private static bool IsInTerm(ForcedTerm[] terms, int at) => terms.Any(term => term.Start <= at && at < term.End);

    private Range Restore(List<int> origins, int start, int end)
    {
        int first = start < origins.Count ? origins[start] : _real.Length;
        return first..(end > start ? origins[end - 1] + 1 : first);
    }

    private int Move(int place) => _origins?.Count(origin => origin < place) ?? place;
}
