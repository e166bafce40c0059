using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// Where the features of the pattern system lie in a feature vector. The vector starts with the
/// <see cref="RuleFeatures"/>, whose <see cref="RuleFeatures.PerUse"/> is here the sum of the
/// <see cref="Preferences"/>.
/// </summary>
internal static class PatternFeatures
{
    /// <summary>The number of nonterminals in induced patterns.</summary>
    public const int Gaps = 5;

    /// <summary>How often two neighbouring phrases change places without a pattern that says so.</summary>
    public const int Inverted = 6;

    /// <summary>
    /// The first of the scores that an induced pattern has in its table. They fill the rest of the vector.
    /// </summary>
    public const int FirstTableScore = 7;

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
