using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Systems.Common.Channel;

namespace Cluster.Engine.Systems.Itg;

/// <summary>Declares the system <c>itg</c>, which learns from a corpus, a user's lexicon or both.</summary>
internal sealed class ItgKind : SystemKind
{
    public override string Name => ItgSystem.Name;

    public override double Trust => 0.8;

    public override IReadOnlyList<string> Parts => [ChannelParts.SingletonsPart];

    public override IReadOnlyList<SystemOption> Options => [SharedOptions.Lexicon];

    public override bool SearchesSlices => true;

    public override bool GuessesWords => true;

    public override void Check(SystemRequest request) => RequireCorpusOr(SharedOptions.Lexicon, request);

    public override SystemSettings UntunedSettings(OptionValues options, IReadOnlyList<SystemKind> others) =>
        new(Name, ChannelFeatures.Shared, ChannelParts.DefaultLimits());

    public override void Train(TrainingData data) => ChannelTrainer.Train(data);

    public override ITranslationSystem Open(SystemSettings settings, ModelParts parts, SystemCatalog catalog) =>
        new ItgSystem(settings, parts);
}
