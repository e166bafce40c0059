using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Systems.Phrase;

namespace Cluster.Engine.Systems.Neural;

/// <summary>Declares the system <c>neural</c>. It reranks the lists of <c>phrase</c>, so it is tuned after that.</summary>
internal sealed class NeuralKind : SystemKind
{
    public const string NetworksPart = "joint.networks";

    private const int DefaultCandidates = 50;
    private const double UntunedWordsWeight = 0.04;
    private const double UntunedJumpsWeight = 0.03;

    private static readonly string[] NetworkNames =
    [
        "target_forward",
        "target_backward",
        "source_forward",
        "source_backward",
    ];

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
        List<FeatureWeight> weights = [.. PhraseTrainer.Untuned.Weights];
        foreach (string network in NetworkNames)
        {
            weights.Add(new FeatureWeight($"{network}_words", UntunedWordsWeight));
            weights.Add(new FeatureWeight($"{network}_jumps", UntunedJumpsWeight));
        }

        return new SystemSettings(
            Name,
            weights,
            new Dictionary<string, int> { [NeuralSystem.CandidatesName] = DefaultCandidates }
        );
    }

    public override void Train(TrainingData data) => NeuralTrainer.Train(data);

    public override ITranslationSystem Open(SystemSettings settings, ModelParts parts, SystemCatalog catalog) =>
        new NeuralSystem(settings, parts);
}
