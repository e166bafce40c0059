using Cluster.Engine.Models;
using Cluster.Engine.Text;

namespace Cluster.Engine.Search;

/// <summary>A run of a sentence's tokens that a glossary translates. The terms of a sentence are in order, and do not overlap.</summary>
/// <param name="Start">Its first token.</param>
/// <param name="End">The token after its last.</param>
/// <param name="Words">The translation as a model knows it.</param>
/// <param name="Spelling">The same tokens as they must be written.</param>
internal sealed record ForcedTerm(int Start, int End, string[] Words, string[] Spelling)
{
    /// <summary>The kind of the step that translates one.</summary>
    public const string Kind = "term";

    /// <summary>The change that it came from, or the highest number if it came with the request.</summary>
    public int Change { get; init; } = int.MaxValue;

    /// <summary>Whether a phrase that has its words writes it correctly.</summary>
    public bool IsPlain => Words.AsSpan().SequenceEqual(Spelling);

    /// <summary>Its words' ids. One that the vocabulary lacks is negative, and differs from those of copied words.</summary>
    public int[] Encode(Vocabulary target) =>
        Array.ConvertAll(Words, word =>
            target.Find(word) is var id and not Vocabulary.Unknown ? id : int.MinValue + Start
        );

    /// <summary>Its translation, with every token linked to the whole of the source.</summary>
    public TargetToken[] Tokens()
    {
        int[] sources = [.. Enumerable.Range(Start, End - Start)];
        return Array.ConvertAll(Spelling, word => new TargetToken(word, -1, sources));
    }
}
