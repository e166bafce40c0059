using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Chunk;

/// <summary>
/// The index of each feature in a vector of <c>chunk</c>, after the <see cref="RuleFeatures"/>. Here
/// <see cref="RuleFeatures.PerUse"/> counts the words that were given another sense than the one which
/// <see cref="LexicalSelection"/> chose.
/// </summary>
internal static class ChunkFeatures
{
    /// <summary>The number of predicate-argument structures that a <see cref="StructureRule"/> reordered.</summary>
    public const int Mapped = 5;

    /// <summary>The number of inverted joins inside chunks.</summary>
    public const int Inverted = 6;

    /// <summary>The number of source words that were left untranslated.</summary>
    public const int Skipped = 7;

    /// <summary>The natural log probability of leaving those words untranslated.</summary>
    public const int SkipLogProb = 8;

    /// <summary>The first of the scores that the dictionary stores with each sense. They end the vector.</summary>
    public const int Table = 9;

    /// <summary>
    /// The names of all the features, with their weights before tuning. These weights give the paper's pipeline, in
    /// which the selected senses and the structure rules all but decide.
    /// </summary>
    public static IReadOnlyList<FeatureWeight> Untuned { get; } =
    [
        new("lm", 0.12),
        new("word_penalty", -0.2),
        new("entry_penalty", 0),
        new(FeatureWeight.Unknown, -100),
        new("unselected", -0.5),
        new("mapped", 0.3),
        new("inverted", -0.3),
        new("skipped", -0.2),
        new("skip", 0.1),
        .. PhraseTableTrainer.Scores,
    ];

    /// <summary>The scale of the pruning margins, for <see cref="ForestPruning.For"/>.</summary>
    public static float Scale(float[] weights) =>
        Math.Abs(weights[RuleFeatures.LanguageModel]) + weights[Table..].Sum(Math.Abs);
}
