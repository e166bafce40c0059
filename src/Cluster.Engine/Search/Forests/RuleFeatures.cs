namespace Cluster.Engine.Search.Forests;

/// <summary>
/// The indexes of the features with which the vector of every system that builds a forest starts. A system's own
/// features follow them. Logarithms are natural.
/// </summary>
internal static class RuleFeatures
{
    /// <summary>The log probability of the target sentence.</summary>
    public const int LanguageModel = 0;

    /// <summary>Minus the number of target words.</summary>
    public const int WordPenalty = 1;

    /// <summary>The number of rules or lexicon entries that were used.</summary>
    public const int RulePenalty = 2;

    /// <summary>The number of source words that have no translation.</summary>
    public const int Unknown = 3;

    /// <summary>
    /// The one feature whose value can differ between uses of a <see cref="Rule"/>: the sum of
    /// <see cref="RuleUse.PerUseValue"/>. Each system chooses what it means.
    /// </summary>
    public const int PerUse = 4;
}
