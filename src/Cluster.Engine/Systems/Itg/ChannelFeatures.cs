using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;

namespace Cluster.Engine.Systems.Itg;

/// <summary>Where each feature of the two channel systems lies in a vector. Logarithms are natural.</summary>
internal static class ChannelFeatures
{
    public const int LanguageModel = 0;
    public const int WordPenalty = 1;
    public const int EntryPenalty = 2;
    public const int Unknown = 3;
    public const int Inverted = 4;
    public const int Skipped = 5;
    public const int SkipLogProb = 6;
    public const int Inserted = 7;
    public const int InsertLogProb = 8;
    public const int Table = 9;

    /// <summary>The one feature that only the grammatical channel has.</summary>
    public const int Grammar = Table + 4;

    /// <summary>The features before <see cref="Grammar"/>, each with a weight that serves before tuning.</summary>
    public static IReadOnlyList<FeatureWeight> Common { get; } =
    [
        new("lm", 0.12),
        new("word_penalty", -0.2),
        new("entry_penalty", 0),
        new(FeatureWeight.Unknown, -100),
        new("inverted", -0.2),
        new("skipped", -0.2),
        new("skip", 0.1),
        new("inserted", -0.2),
        new("insertion", 0.1),
        .. PhraseTableTrainer.Scores,
    ];

    /// <summary>The size of the weights by which margins are measured.</summary>
    public static float Scale(float[] weights) =>
        Math.Abs(weights[LanguageModel]) + weights[Table..Grammar].Sum(Math.Abs);
}
