using Cluster.Engine.Models;
using Cluster.Engine.Text;

namespace Cluster.Engine.Search;

/// <summary>A way to turn a sentence into scored derivations. Read-only once opened, so threads share it.</summary>
internal interface ITranslationSystem : IDisposable
{
    /// <summary>Makes the scratch memory for one thread.</summary>
    ISearcher NewSearcher();
}

/// <summary>One thread's search. A result depends only on the sentence and the request, and never points into the searcher.</summary>
internal interface ISearcher
{
    /// <summary>Searches each sentence as its result is asked for. Seeing the batch first lets it fetch what they need together.</summary>
    IEnumerable<SearchResult> Search(IReadOnlyList<string[]> sentences, SearchRequest request);
}

/// <summary>What to search for.</summary>
/// <param name="Weights">One for each of the system's features. Searchers keep work for as long as they get the same array.</param>
/// <param name="Beam">How many hypotheses compete, or null for the system's default.</param>
/// <param name="Count">How many distinct translations are wanted.</param>
internal sealed record SearchRequest(float[] Weights, int? Beam, int Count)
{
    /// <summary>Whether to search again, more widely, if the beam holds fewer than <see cref="Count"/> translations.</summary>
    public bool FillList { get; init; } = true;

    /// <summary>Whether <see cref="Derivation.Steps"/> will be read. Otherwise a system may leave them out.</summary>
    public bool WithSteps { get; init; }

    /// <summary>Where brackets come from, for a system that takes them.</summary>
    public Bracketing Brackets { get; init; }

    /// <summary>With <see cref="Bracketing.Given"/>, those of each sentence. They may nest, and do not cross.</summary>
    public IReadOnlyList<Bracket[]>? GivenBrackets { get; init; }

    /// <summary>The terms of the sentences that have any, by the very arrays of their tokens.</summary>
    public IReadOnlyDictionary<string[], ForcedTerm[]>? Terms { get; init; }

    public ForcedTerm[] TermsOf(string[] tokens) => Terms?.GetValueOrDefault(tokens) ?? [];

    /// <summary>What the language model reads where a token is copied. A word that the target vocabulary lacks is negative.</summary>
    public int[] CopiedWords(string[] tokens, int position, Vocabulary target) =>
        Array.Find(TermsOf(tokens), term => term.Start == position)?.Encode(target)
        ??
        [
            target.Find(tokens[position]) is var id and not Vocabulary.Unknown
                ? id
                : ~Array.IndexOf(tokens, tokens[position]),
        ];
}

/// <summary>Derivations with distinct words, best first and at least one, and the number of hypotheses that search made.</summary>
internal sealed record SearchResult(IReadOnlyList<Derivation> Derivations, int Nodes);

/// <summary>A translation with its unweighted feature values, its score, whether the model covers all of the sentence, and the steps that made it.</summary>
internal sealed record Derivation(
    TargetToken[] Tokens,
    float[] Features,
    float Score,
    bool InCoverage,
    DerivationStep[] Steps
)
{
    /// <summary>The system that made it, if the one that was asked backed off to another.</summary>
    public string? System { get; init; }
}

/// <summary>
/// A run of source tokens that became a run of target tokens, and what that added to the score. In a tree, a step is followed
/// by its children in source order, each one deeper. The children of an inverted step are reversed in the target.
/// </summary>
internal readonly record struct DerivationStep(
    Range Source,
    Range Target,
    string Kind,
    float Score,
    int Depth = 0,
    bool Inverted = false
);
