using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Common.Channel;

/// <summary>
/// The index of each feature in a vector of the two channel systems, <c>itg</c> and <c>grammatical</c>. Logarithms are
/// natural.
/// </summary>
internal static class ChannelFeatures
{
    public const int LanguageModel = RuleFeatures.LanguageModel;
    public const int WordPenalty = RuleFeatures.WordPenalty;

    /// <summary>The number of lexicon entries that were used.</summary>
    public const int EntryPenalty = RuleFeatures.RulePenalty;

    public const int Unknown = RuleFeatures.Unknown;

    /// <summary>The number of inverted joins.</summary>
    public const int Inverted = 4;

    /// <summary>The number of source words that were left untranslated.</summary>
    public const int Skipped = 5;

    public const int SkipLogProb = 6;

    /// <summary>The number of times that target words with no source were inserted.</summary>
    public const int Inserted = 7;

    public const int InsertLogProb = 8;

    /// <summary>The first of the scores that the lexicon stores with each entry.</summary>
    public const int Table = 9;

    public const int TableScoreCount = 4;

    /// <summary>The number of features that both systems have.</summary>
    public const int SharedCount = Table + TableScoreCount;

    /// <summary>The log probability of the grammar's rules, which only <c>grammatical</c> has.</summary>
    public const int Grammar = SharedCount;

    /// <summary>The names of the features that both systems have, in order, with their weights before tuning.</summary>
    public static IReadOnlyList<FeatureWeight> Shared { get; } =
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

    /// <summary>The scale of the pruning margins, for <see cref="ForestPruning.For"/>.</summary>
    public static float Scale(float[] weights) =>
        Math.Abs(weights[LanguageModel]) + weights[Table..SharedCount].Sum(Math.Abs);
}
