using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>Where the features of the pattern system lie in a vector, after the <see cref="Search.Forests.RuleFeatures"/>. Its own is the preference.</summary>
internal static class PatternFeatures
{
    public const int Gaps = 5;
    public const int Inverted = 6;
    public const int Table = 7;

    public static IReadOnlyList<FeatureWeight> Untuned { get; } =
    [
        new("lm", 0.12),
        new("word_penalty", -0.2),
        new("pattern_penalty", 0),
        new(FeatureWeight.Unknown, -100),
        new(FeatureWeight.Preference, 1),
        new("gaps", -0.05),
        new("inverted", -0.3),
        .. PhraseTableTrainer.Scores,
    ];
}

/// <summary>
/// The paper's preferences as gains and costs. A whole sentence scores about -5 under the statistical model, so they decide
/// first, and the model chooses among equals.
/// </summary>
internal static class Preferences
{
    /// <summary>Gained for each source word that a user's pattern translates, so that it outranks induced ones.</summary>
    public const float UsersWord = 24;

    /// <summary>Gained for a head constraint, so that the more specific pattern wins. It is less than a step, so a terminal wins over both.</summary>
    public const float HeadConstraint = 3;

    /// <summary>What applying a pattern of weight 1 costs, so that the shortest derivation wins.</summary>
    public const float Step = 4;

    /// <summary>The cost of a target head that is not the one asked for.</summary>
    public const float Violation = 12;

    /// <summary>The cost of a form that no pattern lists.</summary>
    public const float Generated = 2;

    /// <summary>The cost of each piece of a fitted parse.</summary>
    public const float Fragment = 9;

    public const float FullParse = 50;

    /// <summary>Gained where the analyser confirms a nonterminal that no pattern derives.</summary>
    public const float Confirmed = 8;

    /// <summary>Gained for each word of one that it does not confirm, so that a wildcard takes all it can.</summary>
    public const float WildcardWord = 0.3f;
}
