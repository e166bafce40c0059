using Cluster.Engine.Models;
using Cluster.Engine.Text;

namespace Cluster.Engine.Search;

/// <summary>
/// What an <see cref="ISearcher"/> is asked to find for a batch of sentences, and how hard it should look.
/// </summary>
/// <param name="Weights">
/// One for each of the system's features. A searcher keeps the options that it has weighed for as long as it gets the
/// same array, so other weights must come in another array.
/// </param>
/// <param name="Beam">How many hypotheses compete, or null for the system's default.</param>
/// <param name="Count">How many distinct translations are wanted.</param>
internal sealed record SearchRequest(float[] Weights, int? Beam, int Count)
{
    /// <summary>
    /// Whether to search again, more widely, if the beam holds fewer than <see cref="Count"/> translations.
    /// </summary>
    public bool FillList { get; init; } = true;

    /// <summary>Whether <see cref="Derivation.Steps"/> will be read. Otherwise a system may leave them out.</summary>
    public bool WithSteps { get; init; }

    /// <summary>Where brackets come from, for a system that takes them.</summary>
    public Bracketing Brackets { get; init; }

    /// <summary>
    /// With <see cref="Bracketing.Given"/>, the brackets of each sentence. They may nest, but not cross.
    /// </summary>
    public IReadOnlyList<Bracket[]>? GivenBrackets { get; init; }

    /// <summary>
    /// The glossary terms of the sentences that have any. The key is the very array of a sentence's tokens, which is
    /// compared by reference.
    /// </summary>
    public IReadOnlyDictionary<string[], ForcedTerm[]>? Terms { get; init; }

    public ForcedTerm[] TermsOf(string[] tokens) => Terms?.GetValueOrDefault(tokens) ?? [];

    /// <summary>
    /// The word ids that the language model reads where a token is copied: those of the term that the token stands for,
    /// or else the token's own. A word that the target vocabulary lacks gets a negative id, which is the same for equal
    /// tokens of the sentence.
    /// </summary>
    public int[] CopiedWords(string[] tokens, int position, Vocabulary target)
    {
        foreach (ForcedTerm term in TermsOf(tokens))
        {
            if (term.Start == position)
            {
                return term.Encode(target);
            }
        }

        int id = target.Find(tokens[position]);
        if (id != Vocabulary.Unknown)
        {
            return [id];
        }

        int firstOccurrence = Array.IndexOf(tokens, tokens[position]);
        return [~firstOccurrence];
    }
}
