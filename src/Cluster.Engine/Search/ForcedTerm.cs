using Cluster.Engine.Models;
using Cluster.Engine.Text;

namespace Cluster.Engine.Search;

/// <summary>
/// A run of a sentence's tokens whose translation a glossary dictates. The terms of a sentence are in order, and do
/// not overlap.
/// </summary>
/// <param name="Start">Its first token.</param>
/// <param name="End">The token after its last.</param>
/// <param name="Words">The tokens of the translation, in the form in which a model knows them.</param>
/// <param name="Spelling">The same tokens as they must be written, which may differ in case.</param>
internal sealed record ForcedTerm(int Start, int End, string[] Words, string[] Spelling)
{
    /// <summary>The <see cref="DerivationStep.Kind"/> of the step that translates a term.</summary>
    public const string Kind = "term";

    /// <summary>
    /// The number of the learned change that added it to the model. A term that came with the request has the highest
    /// number, and so counts as newer than any correction.
    /// </summary>
    public int Change { get; init; } = int.MaxValue;

    /// <summary>
    /// Whether it is spelt as the model spells it, so that any phrase with its words writes it correctly.
    /// </summary>
    public bool IsPlain => Words.AsSpan().SequenceEqual(Spelling);

    /// <summary>
    /// The ids of its words. A word that the vocabulary lacks gets a negative id, far from the small negative ids of
    /// copied words.
    /// </summary>
    public int[] Encode(Vocabulary target)
    {
        int[] ids = new int[Words.Length];
        for (int i = 0; i < ids.Length; i++)
        {
            int id = target.Find(Words[i]);
            ids[i] = id == Vocabulary.Unknown ? int.MinValue + Start : id;
        }

        return ids;
    }

    /// <summary>Its translation, with every token linked to all of its source tokens.</summary>
    public TargetToken[] Tokens()
    {
        int[] sources = [.. Enumerable.Range(Start, End - Start)];
        return Array.ConvertAll(Spelling, word => new TargetToken(word, TargetToken.NoCopy, sources));
    }
}
