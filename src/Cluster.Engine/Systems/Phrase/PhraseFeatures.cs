using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Systems.Phrase.Features;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// The features that the phrase system can compute: the language model, distortion, reordering, and a list of stateless
/// ones. A newly trained model gets a weight for each. Opening a model binds them to its weights by name, which gives
/// <see cref="BoundFeatures"/>.
/// </summary>
internal sealed class PhraseFeatures(IReadOnlyList<IStatelessFeature> stateless)
{
    // A table stores this many times the translations that search tries, so that tuned weights can choose others.
    private const long StoredPerTried = 2;

    // A model's version is the hash of its manifest, so the order in which a manifest lists its weights must not drift.
    private static readonly string[] ListedFirst =
    [
        LanguageModelFeature.Name,
        DistortionFeature.Name,
        WordPenaltyFeature.Name,
        PhrasePenaltyFeature.Name,
        UnknownWordFeature.Name,
    ];

    /// <summary>
    /// Every stateless feature that mtc has. Scores are summed in this order, and another order would round them
    /// differently, so a new feature goes at the end.
    /// </summary>
    public static PhraseFeatures BuiltIn { get; } =
        new([
            new UnknownWordFeature(),
            new PhrasePenaltyFeature(),
            new WordPenaltyFeature(),
            // The scores that the phrase table stores, however many it has.
            new TableScoresFeature(),
        ]);

    public IReadOnlyList<IStatelessFeature> Stateless => stateless;

    /// <summary>How a phrase table chooses the translations to store, for a system with these weights.</summary>
    /// <param name="weights">They are found by name, in any order.</param>
    /// <param name="tableLimit">The most translations of a source phrase that search will try.</param>
    public static PhrasePruning TablePruning(IReadOnlyList<FeatureWeight> weights, int tableLimit)
    {
        int stored = (int)Math.Min(int.MaxValue, StoredPerTried * tableLimit);
        float[] tableWeights = Array.ConvertAll(TableScoresFeature.NamesFor(weights), WeightOf);
        float perLog10Prob = WeightOf(LanguageModelFeature.Name) * NgramTrie.Ln10;
        float perTargetWord = -WeightOf(WordPenaltyFeature.Name);
        return new PhrasePruning(stored, tableWeights, perLog10Prob, perTargetWord);

        float WeightOf(string name) => (float)weights.FirstOrDefault(weight => weight.Name == name).Value;
    }

    /// <summary>These features and one more.</summary>
    public PhraseFeatures With(IStatelessFeature feature) => new([.. stateless, feature]);

    /// <summary>The weights of a newly trained model, in the order of its manifest.</summary>
    public FeatureWeight[] UntunedWeights()
    {
        List<FeatureWeight> weights =
        [
            LanguageModelFeature.UntunedWeight,
            DistortionFeature.UntunedWeight,
            .. ReorderingFeature.UntunedWeights,
        ];
        foreach (IStatelessFeature feature in stateless)
        {
            weights.AddRange(feature.UntunedWeights);
        }

        // The sort is stable, so the weights that are not listed first keep their order.
        return [.. weights.OrderBy(PlaceInManifest)];
    }

    private static int PlaceInManifest(FeatureWeight weight)
    {
        int place = Array.IndexOf(ListedFirst, weight.Name);
        return place >= 0 ? place : ListedFirst.Length;
    }
}
