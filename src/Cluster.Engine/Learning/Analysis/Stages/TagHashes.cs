using Cluster.Engine.Learning.Analysis.Perceptrons;

namespace Cluster.Engine.Learning.Analysis.Stages;

/// <summary>The universal tags that features single out, as a <see cref="Cell"/> has them.</summary>
internal static class TagHashes
{
    public static readonly uint Punctuation = Features.Hash("PUNCT");

    private static readonly uint Adposition = Features.Hash("ADP"),
        Subordinator = Features.Hash("SCONJ"),
        Coordinator = Features.Hash("CCONJ"),
        Particle = Features.Hash("PART");
    private static readonly uint Verb = Features.Hash("VERB"),
        Auxiliary = Features.Hash("AUX"),
        Determiner = Features.Hash("DET");
    private static readonly uint Noun = Features.Hash("NOUN"),
        Name = Features.Hash("PROPN"),
        Pronoun = Features.Hash("PRON");

    /// <summary>Whether a word with this tag shows what its head does in the sentence.</summary>
    public static bool IsMarker(uint tag) =>
        tag == Adposition || tag == Subordinator || tag == Coordinator || tag == Particle;

    public static bool IsVerbal(uint tag) => tag == Verb || tag == Auxiliary;

    /// <summary>A bit for the kind of dependent, so that a set of them is one number.</summary>
    public static uint Bit(uint tag) =>
        tag == Noun || tag == Name || tag == Pronoun ? 1u
        : tag == Adposition ? 2u
        : tag == Determiner ? 4u
        : tag == Auxiliary ? 8u
        : tag == Verb ? 16u
        : tag == Subordinator ? 32u
        : tag == Coordinator ? 64u
        : tag == Particle ? 128u
        : tag == Punctuation ? 256u
        : 0;
}
