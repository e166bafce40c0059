using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Common;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>Declares the system <c>phrase</c>. Its one part, the phrase table, is shared with other systems.</summary>
/// <param name="features">The features that it trains models with, and that stored models may name.</param>
internal sealed class PhraseKind(PhraseFeatures features) : SystemKind
{
    public PhraseKind()
        : this(PhraseFeatures.BuiltIn) { }

    public override string Name => PhraseSystem.Name;

    public override double Trust => 1;

    public override bool SearchesSlices => true;

    public override bool ForcesTerms => true;

    public override bool GuessesWords => true;

    public override SystemSettings UntunedSettings(OptionValues options, IReadOnlyList<SystemKind> others) =>
        PhraseTrainer.UntunedWith(features);

    public override void Train(TrainingData data) => PhraseTrainer.Train(data);

    public override ITranslationSystem Open(SystemSettings settings, ModelParts parts, SystemCatalog catalog) =>
        new PhraseSystem(settings, parts, features);

    public override void Adapt(AdaptationContext context) => OverlayTrainer.Train(context);
}
