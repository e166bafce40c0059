using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Systems.Phrase;

namespace Cluster.Engine.Systems.Neural;

/// <summary>
/// Declares the system <c>neural</c>. It reranks the lists of <c>phrase</c>, so it is tuned after that.
/// </summary>
/// <param name="phraseFeatures">The features of the catalog's <see cref="PhraseKind"/>.</param>
internal sealed class NeuralKind(PhraseFeatures phraseFeatures) : SystemKind
{
    public const string NetworksPart = "joint.networks";

    private const int DefaultCandidates = 50;
    private const double UntunedWordsWeight = 0.04;
    private const double UntunedJumpsWeight = 0.03;

    public NeuralKind()
        : this(PhraseFeatures.BuiltIn) { }

    public override string Name => NeuralSystem.Name;

    public override double Trust => 2;

    public override IReadOnlyList<string> Parts => [NetworksPart];

    public override IReadOnlyList<string> Dependencies => [PhraseSystem.Name];

    public override SystemPreset Preset { get; } =
        new("best", "best adds the system neural, which translates better and takes up to ten times as long to train.");

    public override bool ForcesTerms => true;

    public override bool GuessesWords => true;

    /// <summary>Its features are the phrase system's, and then two for each network.</summary>
    public override SystemSettings UntunedSettings(OptionValues options, IReadOnlyList<SystemKind> others)
    {
        List<FeatureWeight> weights = [.. phraseFeatures.UntunedWeights()];
        foreach (NetworkRole role in NetworkRole.All)
        {
            weights.Add(new FeatureWeight(role.WordsFeature, UntunedWordsWeight));
            weights.Add(new FeatureWeight(role.JumpsFeature, UntunedJumpsWeight));
        }

        var limits = new Dictionary<string, int> { [NeuralSystem.CandidatesName] = DefaultCandidates };
        return new SystemSettings(Name, weights, limits);
    }

    public override void Train(TrainingData data) => NeuralTrainer.Train(data);

    public override ITranslationSystem Open(SystemSettings settings, ModelParts parts, SystemCatalog catalog) =>
        new NeuralSystem(settings, parts, phraseFeatures);
}
