namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// Takeda's preferences among derivations, as gains and costs that add up to the untuned feature <c>preference</c>. A
/// whole sentence scores about -5 under the statistical features, so the preferences decide first, and the statistics
/// choose among equals.
/// </summary>
internal static class Preferences
{
    /// <summary>
    /// Gained for each source word that a user's pattern translates, so that it outranks induced ones.
    /// </summary>
    public const float UserWordGain = 24;

    /// <summary>
    /// Gained for a head constraint that holds, so that the more specific pattern wins. It is less than
    /// <see cref="PatternCost"/>, so a pattern that has the word itself as a terminal wins over both.
    /// </summary>
    public const float HeadConstraintGain = 3;

    /// <summary>What applying a pattern of weight 1 costs, so that the shortest derivation wins.</summary>
    public const float PatternCost = 4;

    /// <summary>The cost of a target head that is not the one that the pattern asks for.</summary>
    public const float WrongHeadCost = 12;

    /// <summary>The cost of a target word whose form is generated because no pattern lists it.</summary>
    public const float GeneratedFormCost = 2;

    /// <summary>The cost of each phrase in a fitted parse, so that one with fewer and longer phrases wins.</summary>
    public const float FragmentCost = 9;

    /// <summary>Gained when written patterns derive the whole sentence as an S.</summary>
    public const float FullParseGain = 50;

    /// <summary>Gained where no pattern derives a nonterminal, but the analyser finds that its span is one.</summary>
    public const float ConfirmedSpanGain = 8;

    /// <summary>Gained for each word of a span that it does not confirm, so that a wildcard takes all it can.</summary>
    public const float WildcardWordGain = 0.3f;
}
