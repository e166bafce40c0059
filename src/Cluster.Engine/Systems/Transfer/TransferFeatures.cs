using Cluster.Engine.Models;
using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// The index of each feature in a vector of <c>transfer</c>, after the <see cref="RuleFeatures"/>.
/// Logarithms are natural.
/// </summary>
internal static class TransferFeatures
{
    /// <summary>
    /// The log probability of the target's predicates, each given the two above it: <c>predicate_lm</c>.
    /// </summary>
    public const int PredicateModel = RuleFeatures.PerUse;

    /// <summary>The first of the <see cref="RuleScores"/> that are stored with each rule.</summary>
    public const int Table = 5;

    /// <summary>The number of target predicates.</summary>
    public const int Predicates = Table + RuleScores.Count;

    /// <summary>The number of uses of the <see cref="DefaultRule"/>.</summary>
    public const int Defaults = Predicates + 1;

    /// <summary>The number of pairs of constituents that the target has in the opposite order to the source.</summary>
    public const int Movements = Defaults + 1;

    /// <summary>The number of dependents for which the target's grammar has no place.</summary>
    public const int Repairs = Movements + 1;

    /// <summary>The score of the constituents' order by their functions in the target.</summary>
    public const int GeneratorOrder = Repairs + 1;

    /// <summary>The score of the constituents' order by the source units that they translate.</summary>
    public const int SourceOrder = GeneratorOrder + 1;

    /// <summary>The names of all the features, with their weights before tuning.</summary>
    public static IReadOnlyList<FeatureWeight> Untuned { get; } =
    [
        new("lm", 0.12),
        new("word_penalty", -0.2),
        new("rules", 0),
        new(FeatureWeight.Unknown, -100),
        new("predicate_lm", 0.01),
        new("rule_inverse", 0.05),
        new("lexical_inverse", 0.04),
        new("rule_direct", 0.04),
        new("lexical_direct", 0.03),
        new("form", 0.06),
        new("singletons", -0.03),
        new("predicates", 0),
        new("default_rules", 0),
        new("movements", -0.02),
        new("repairs", -0.05),
        new("generator_order", 0.02),
        new("source_order", 0.1),
    ];

    /// <summary>The scale of the pruning margins, for <see cref="ForestPruning.For"/>.</summary>
    public static float Scale(float[] weights)
    {
        // All of a rule's scores are log probabilities, but for the last.
        float[] ruleWeights = weights[Table..(Table + RuleScores.Singleton)];
        return Math.Abs(weights[RuleFeatures.LanguageModel]) + ruleWeights.Sum(Math.Abs);
    }
}
