using Cluster.Engine.Models;

namespace Cluster.Engine.Systems.Hybrid;

/// <summary>
/// Where each of the hybrid's features lies in a vector, and its weight before tuning. Three features are about the
/// translation alone, and then three follow for each member system, in the model's order.
/// </summary>
internal static class HybridFeatures
{
    /// <summary>The natural log of the translation's probability.</summary>
    public const int LanguageModel = 0;

    /// <summary>Minus the number of its words.</summary>
    public const int WordPenalty = 1;

    /// <summary>1 if its system covered the whole sentence.</summary>
    public const int InCoverage = 2;

    private const int FirstOfMembers = 3;
    private const int PerMember = 3;

    private const double UntunedLanguageModel = 0.005;
    private const double UntunedWordPenalty = 0.1;
    private const double UntunedMargin = 0.1;

    // The members share this weight of agreement in proportion to their trust.
    private const double UntunedTotalAgreement = 0.25;
    private const double UntunedOriginPerTrust = 0.1;
    private const int UntunedDecimals = 4;

    /// <summary>The sum, over the translation's n-grams, of the share of the member's list that has them.</summary>
    public static int Agreement(int member) => FirstOfMembers + (PerMember * member);

    /// <summary>1 if the translation is the member's own.</summary>
    public static int Origin(int member) => Agreement(member) + 1;

    /// <summary>If the translation is the member's own, its score less that of the member's best.</summary>
    public static int Margin(int member) => Agreement(member) + 2;

    public static List<FeatureWeight> Untuned(IReadOnlyList<SystemKind> members)
    {
        List<FeatureWeight> weights =
        [
            new("lm", UntunedLanguageModel),
            new("word_penalty", UntunedWordPenalty),
            new("in_coverage", 0),
        ];
        double totalTrust = members.Sum(member => member.Trust);
        foreach (SystemKind member in members)
        {
            double agreement = Math.Round(UntunedTotalAgreement * member.Trust / totalTrust, UntunedDecimals);
            double origin = Math.Round(UntunedOriginPerTrust * member.Trust, UntunedDecimals);
            weights.Add(new FeatureWeight($"{member.Name}_agreement", agreement));
            weights.Add(new FeatureWeight($"from_{member.Name}", origin));
            weights.Add(new FeatureWeight($"{member.Name}_margin", UntunedMargin));
        }

        return weights;
    }
}
