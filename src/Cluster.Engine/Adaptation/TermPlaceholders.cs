using Cluster.Engine.Search;
using Cluster.Engine.Text;

namespace Cluster.Engine.Adaptation;

/// <summary>Sends each term through search as one placeholder, which the system copies and its language model reads as the term's words.</summary>
internal sealed class TermPlaceholders
{
    private readonly ForcedTerm[] _terms;

    // For each token that the system sees, and for the end, where it starts in the real sentence.
    private readonly List<int> _starts = [];

    public TermPlaceholders(string[] tokens, ForcedTerm[] terms)
    {
        _terms = terms;
        var seen = new List<string>();
        for (int at = 0, next = 0; at < tokens.Length; )
        {
            bool isTerm = next < terms.Length && terms[next].Start == at;
            _starts.Add(at);
            seen.Add(isTerm ? Placeholder.Token : tokens[at]);
            at = isTerm ? terms[next++].End : at + 1;
        }

        _starts.Add(tokens.Length);
        Tokens = [.. seen];
    }

    /// <summary>The sentence to search.</summary>
    public string[] Tokens { get; }

    /// <summary>The terms, each on its placeholder.</summary>
    public ForcedTerm[] Terms =>
        Array.ConvertAll(_terms, term => term with { Start = Hide(term.Start), End = Hide(term.End) });

    public Bracket[] Hide(Bracket[] brackets) =>
        Array.ConvertAll(brackets, bracket => new Bracket(Hide(bracket.Start), Hide(bracket.End)));

    /// <summary>Puts the terms into a derivation. One that the system left out follows the translation of the words before it.</summary>
    public Derivation Reveal(Derivation found)
    {
        List<TargetToken>[] runs =
        [
            .. Enumerable.Range(0, found.Tokens.Length + 1).Select(_ => new List<TargetToken>()),
        ];
        var missing = new List<ForcedTerm>(_terms);
        foreach ((int index, TargetToken token) in found.Tokens.Index())
        {
            ForcedTerm? term =
                token.CopyOf < 0 ? null : Array.Find(_terms, term => term.Start == _starts[token.CopyOf]);
            missing.RemoveAll(other => ReferenceEquals(other, term));
            runs[index + 1]
                .AddRange(
                    term?.Tokens()
                        ??
                        [
                            new(
                                token.Text,
                                token.CopyOf < 0 ? -1 : _starts[token.CopyOf],
                                [.. token.Sources.Select(source => _starts[source])]
                            ),
                        ]
                );
        }

        foreach (ForcedTerm term in missing)
        {
            runs[
                Array.FindLastIndex(found.Tokens, token => token.Sources.Any(source => _starts[source] < term.Start))
                    + 1
            ]
                .AddRange(term.Tokens());
        }

        return found with
        {
            Tokens = [.. runs.SelectMany(run => run)],
            Steps = Array.ConvertAll(found.Steps, Move),
        };

        int Place(Index target) => runs.Take(target.Value + 1).Sum(run => run.Count);

        DerivationStep Move(DerivationStep step)
        {
            Range source = _starts[step.Source.Start].._starts[step.Source.End];
            bool isTerm = _terms.Any(term => source.Equals(term.Start..term.End));
            return step with
            {
                Source = source,
                Target = Place(step.Target.Start)..Place(step.Target.End),
                Kind = isTerm ? ForcedTerm.Kind : step.Kind,
            };
        }
    }

    /// <summary>Where a place between the real tokens lies in <see cref="Tokens"/>. One inside a term moves to its end.</summary>
    private int Hide(int place) =>
        _starts.BinarySearch(place) is var index and >= 0 ? index : ~_starts.BinarySearch(place);
}
