using Cluster.Engine.Learning.Analysis;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>One predicate of an <see cref="FStructure"/>, which comes from one word of the sentence.</summary>
/// <param name="Word">The word, with its tokens, tag and morphological features.</param>
/// <param name="Predicate">Its lemma, in lower case.</param>
/// <param name="Function">What it is to the unit above it, from <see cref="Functions"/>.</param>
internal sealed record Unit(Word Word, string Predicate, string Function)
{
    /// <summary>A coarse part of speech, which the optional filter on rules compares.</summary>
    internal enum Categories
    {
        Nominal,
        Verbal,
        Adjectival,
        Other,
    }

    /// <summary>The index of the unit above it, or -1 for the root.</summary>
    public int Parent => Word.Head;

    /// <summary>The tokens of its word in the sentence.</summary>
    public Range Tokens => Word.Start..Word.End;

    public Categories Category =>
        Word.Tag switch
        {
            "NOUN" or "PROPN" or "PRON" or "NUM" => Categories.Nominal,
            "VERB" or "AUX" => Categories.Verbal,
            "ADJ" or "ADV" => Categories.Adjectival,
            _ => Categories.Other,
        };

    public static Unit Of(Word word) => new(word, word.Lemma.ToLowerInvariant(), Functions.Of(word));
}
