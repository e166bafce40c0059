namespace Cluster.Engine.Learning.Analysis.FeatureExtraction;

/// <summary>
/// Tests on a universal tag in the hashed form of <see cref="WordAttributes.Tag"/>, for the features of the parser and
/// of the relation labeller.
/// </summary>
internal static class TagHashes
{
    private static readonly uint Adposition = FeatureHash.Of("ADP");
    private static readonly uint Auxiliary = FeatureHash.Of("AUX");
    private static readonly uint Coordinator = FeatureHash.Of("CCONJ");
    private static readonly uint Determiner = FeatureHash.Of("DET");
    private static readonly uint Noun = FeatureHash.Of("NOUN");
    private static readonly uint Particle = FeatureHash.Of("PART");
    private static readonly uint Pronoun = FeatureHash.Of("PRON");
    private static readonly uint ProperNoun = FeatureHash.Of("PROPN");
    private static readonly uint Punctuation = FeatureHash.Of("PUNCT");
    private static readonly uint Subordinator = FeatureHash.Of("SCONJ");
    private static readonly uint Verb = FeatureHash.Of("VERB");

    /// <summary>Whether the word is a marker: one like <c>of</c> or <c>if</c>, which shows its head's role.</summary>
    public static bool IsMarker(uint tag) =>
        tag == Adposition || tag == Subordinator || tag == Coordinator || tag == Particle;

    public static bool IsVerbal(uint tag) => tag == Verb || tag == Auxiliary;

    public static bool IsPunctuation(uint tag) => tag == Punctuation;

    /// <summary>What kind of dependent a word with this tag is.</summary>
    public static DependentKinds KindOf(uint tag) =>
        tag switch
        {
            _ when tag == Noun || tag == ProperNoun || tag == Pronoun => DependentKinds.Nominal,
            _ when tag == Adposition => DependentKinds.Adposition,
            _ when tag == Determiner => DependentKinds.Determiner,
            _ when tag == Auxiliary => DependentKinds.Auxiliary,
            _ when tag == Verb => DependentKinds.Verb,
            _ when tag == Subordinator => DependentKinds.Subordinator,
            _ when tag == Coordinator => DependentKinds.Coordinator,
            _ when tag == Particle => DependentKinds.Particle,
            _ when tag == Punctuation => DependentKinds.Punctuation,
            _ => DependentKinds.None,
        };
}
