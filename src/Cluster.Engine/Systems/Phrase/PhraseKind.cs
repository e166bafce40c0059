using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Common;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>Declares the system <c>phrase</c>. Its one part, the phrase table, is shared with other systems.</summary>
internal sealed class PhraseKind : SystemKind
{
    public override string Name => PhraseSystem.Name;

    public override double Trust => 1;

    public override bool SearchesSlices => true;

    public override bool ForcesTerms => true;

    public override bool GuessesWords => true;

    public override SystemSettings UntunedSettings(OptionValues options, IReadOnlyList<SystemKind> others) =>
        PhraseTrainer.Untuned;

    public override void Train(TrainingData data) => PhraseTrainer.Train(data);

    public override ITranslationSystem Open(SystemSettings settings, ModelParts parts, SystemCatalog catalog) =>
        PhraseSystem.Open(settings, parts);

    public override void Adapt(AdaptationContext context) => Overlay.Write(context);
}
