using Cluster.Engine.Search;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Common;

/// <summary>
/// A sentence with a <see cref="WordGuesser"/>'s readings in place of its unknown words. A compound becomes several
/// tokens, so positions are moved on the way into search, and moved back in its results.
/// </summary>
internal sealed class GuessedSentence
{
    private readonly string[] _original;

    // For each token that the system sees, the position of the original that it stands for. Null if nothing was
    // guessed.
    private readonly List<int>? _origins;

    public GuessedSentence(string[] tokens, ForcedTerm[] terms, WordGuesser guesser)
    {
        _original = tokens;
        Tokens = tokens;
        Terms = terms;
        string[]?[] guesses = new string[tokens.Length][];
        for (int position = 0; position < tokens.Length; position++)
        {
            if (guesser.Guess(tokens[position]) is { } guess && !IsInTerm(terms, position))
            {
                guesses[position] = guess;
            }
        }

        if (Array.TrueForAll(guesses, guess => guess is null))
        {
            return;
        }

        List<string> guessed = [];
        _origins = [];
        for (int position = 0; position < tokens.Length; position++)
        {
            foreach (string piece in guesses[position] ?? [tokens[position]])
            {
                guessed.Add(piece);
                _origins.Add(position);
            }
        }

        Tokens = [.. guessed];
        Terms = Array.ConvertAll(terms, term => term with { Start = Move(term.Start), End = Move(term.End) });
    }

    /// <summary>The sentence to search.</summary>
    public string[] Tokens { get; }

    /// <summary>The terms, at their places in <see cref="Tokens"/>.</summary>
    public ForcedTerm[] Terms { get; }

    /// <summary>Moves brackets of the original sentence to their places in <see cref="Tokens"/>.</summary>
    public Bracket[] Move(Bracket[] brackets) =>
        Array.ConvertAll(brackets, bracket => new Bracket(Move(bracket.Start), Move(bracket.End)));

    /// <summary>Makes the links and steps of a result refer to the original sentence.</summary>
    public SearchResult Restore(SearchResult result)
    {
        if (_origins is not { } origins)
        {
            return result;
        }

        return result with
        {
            Derivations = [.. result.Derivations.Select(derivation => Restore(derivation, origins))],
        };
    }

    private static bool IsInTerm(ForcedTerm[] terms, int position) =>
        terms.Any(term => term.Start <= position && position < term.End);

    private int Move(int position) => _origins?.Count(origin => origin < position) ?? position;

    private Derivation Restore(Derivation derivation, List<int> origins) =>
        derivation with
        {
            Tokens = Array.ConvertAll(derivation.Tokens, token => Restore(token, origins)),
            Steps = Array.ConvertAll(derivation.Steps, step => step with { Source = Restore(step.Source, origins) }),
        };

    private TargetToken Restore(TargetToken token, List<int> origins)
    {
        // A copy of a guessed piece is no copy of what the user wrote.
        bool copiesOriginal = token.CopyOf >= 0 && token.Text == _original[origins[token.CopyOf]];
        int[] sources = [.. token.Sources.Select(source => origins[source]).Distinct()];
        return new TargetToken(token.Text, copiesOriginal ? origins[token.CopyOf] : TargetToken.NoCopy, sources);
    }

    private Range Restore(Range span, List<int> origins)
    {
        int start = span.Start.Value;
        int end = span.End.Value;
        int originalStart = start < origins.Count ? origins[start] : _original.Length;
        int originalEnd = end > start ? origins[end - 1] + 1 : originalStart;
        return originalStart..originalEnd;
    }
}
