using Cluster.Engine.Models;
using Cluster.Engine.Systems.Stack.IbmModels;

namespace Cluster.Engine.Systems.Stack;

/// <summary>
/// Where each feature of the systems <c>stack</c> and <c>model4</c> lies in a feature vector, and its weight before
/// tuning. Logarithms are natural, and the signs are those of the phrase system.
/// </summary>
internal static class StackFeatures
{
    public const int LanguageModel = 0;

    /// <summary>Log t(source word | target word).</summary>
    public const int Inverse = 1;

    /// <summary>Log p(target word | source word).</summary>
    public const int Direct = 2;

    /// <summary>Minus the number of target tokens.</summary>
    public const int WordPenalty = 3;

    /// <summary>The log probability that each filler produces no source word.</summary>
    public const int Insertion = 4;

    /// <summary>The number of fillers.</summary>
    public const int Inserted = 5;

    /// <summary>The number of source tokens that no target word translates.</summary>
    public const int Dropped = 6;

    /// <summary>The number of source tokens that are copied for want of a translation.</summary>
    public const int Unknown = 7;

    /// <summary>The log probability of the word order: Model 2's alignment, or Model 4's distortion.</summary>
    public const int Order = 8;

    /// <summary>The log probability of how many source words each target word produces. Only Model 4 has it.</summary>
    public const int Fertility = 9;

    public static IReadOnlyList<FeatureWeight> Model2 { get; } =
    [
        new("lm", 0.11),
        new("lexical_inverse", 0.12),
        new("lexical_direct", 0.055),
        new("word_penalty", -0.08),
        new("insertion", 0.13),
        new("inserted", 0.05),
        new("dropped", -0.03),
        new(FeatureWeight.Unknown, -100),
        new("alignment", 0.065),
    ];

    public static IReadOnlyList<FeatureWeight> Model4 { get; } =
    [
        new("lm", 0.11),
        new("lexical_inverse", 0.12),
        new("lexical_direct", 0.055),
        new("word_penalty", -0.08),
        new("insertion", 0.13),
        new("inserted", 0),
        new("dropped", -0.1),
        new(FeatureWeight.Unknown, -100),
        new("distortion", 0.07),
        new("fertility", 0.05),
    ];

    /// <summary>Adds the channel's scores to the feature vector of either system.</summary>
    public static void Add(Span<float> features, StructureScore structure)
    {
        features[Order] += structure.Order;
        if (features.Length > Fertility)
        {
            features[Fertility] += structure.Fertility;
        }
    }
}
