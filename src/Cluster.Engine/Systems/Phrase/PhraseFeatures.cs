using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// Where each feature of the phrase system lies in a vector. Logarithms are natural. As in Moses, distortion and
/// the word penalty count downwards and the phrase penalty upwards, so that imported weights keep their signs.
/// </summary>
internal static class PhraseFeatures
{
    public const int LanguageModel = 0;
    public const int Distortion = 1;
    public const int WordPenalty = 2;
    public const int PhrasePenalty = 3;
    public const int Unknown = 4;
    public const int Before = 5;
    public const int After = Before + 3;

    /// <summary>The phrase table's scores come last, as many as it has.</summary>
    public const int Table = Before + ReorderingScores.Count;

    /// <summary>The features before <see cref="Table"/>, each with a weight that serves before tuning.</summary>
    public static IReadOnlyList<FeatureWeight> Common { get; } =
    [
        new("lm", 0.12),
        new("distortion", 0.03),
        new("word_penalty", -0.2),
        new("phrase_penalty", 0.04),
        new(FeatureWeight.Unknown, -100),
        new("monotone", 0.06),
        new("swap", 0.04),
        new("discontinuous", 0.06),
        new("next_monotone", 0.06),
        new("next_swap", 0.04),
        new("next_discontinuous", 0.06),
    ];

    /// <summary>What copying a token adds to <see cref="Unknown"/>. A placeholder is meant to be copied.</summary>
    public static int UnknownCount(string token) => token == Placeholder.Token ? 0 : 1;

    /// <summary>Stores twice the translations of each phrase that search tries, so that later weights can choose differently from these.</summary>
    public static PhrasePruning Pruning(IReadOnlyList<FeatureWeight> weights, int tableLimit) =>
        new(
            (int)Math.Min(int.MaxValue, 2L * tableLimit),
            [.. weights.Skip(Table).Select(weight => (float)weight.Value)],
            (float)weights[LanguageModel].Value * NgramTrie.Ln10,
            -(float)weights[WordPenalty].Value
        );
}
