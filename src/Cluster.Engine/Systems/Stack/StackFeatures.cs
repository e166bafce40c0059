using Cluster.Engine.Models;
using Cluster.Engine.Systems.Stack.IbmModels;

namespace Cluster.Engine.Systems.Stack;

/// <summary>Where each feature of the two systems lies in a vector. Logarithms are natural, and the signs are those of the phrase system.</summary>
internal static class StackFeatures
{
    public const int LanguageModel = 0;
    public const int Inverse = 1;
    public const int Direct = 2;
    public const int WordPenalty = 3;
    public const int Insertion = 4;
    public const int Inserted = 5;
    public const int Dropped = 6;
    public const int Unknown = 7;
    public const int Order = 8;

    /// <summary>Only Model 4 has it.</summary>
    public const int Fertility = 9;

    public const float Ln10 = 2.3025851f;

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

    public static void Add(Span<float> features, Structure structure)
    {
        features[Order] += structure.Order;
        if (features.Length > Fertility)
        {
            features[Fertility] += structure.Fertility;
        }
    }
}
