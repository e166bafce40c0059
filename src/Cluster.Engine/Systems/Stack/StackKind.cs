using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Systems.Stack.IbmModels;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Stack;

/// <summary>Declares the systems <c>stack</c> and <c>model4</c>, which differ only in their IBM model.</summary>
internal sealed class StackKind : SystemKind
{
    public const string Model2Part = "model2.channel";
    public const string Model4Part = "model4.channel";

    private const int DefaultBeam = 20;
    private const int DefaultWindow = 4;

    private readonly string _part;
    private readonly IReadOnlyList<FeatureWeight> _untunedWeights;
    private readonly ChannelTrainer _trainChannel;
    private readonly Func<string, Channel> _openChannel;

    private StackKind(
        string name,
        string part,
        IReadOnlyList<FeatureWeight> untunedWeights,
        ChannelTrainer trainChannel,
        Func<string, Channel> openChannel
    )
    {
        Name = name;
        _part = part;
        _untunedWeights = untunedWeights;
        _trainChannel = trainChannel;
        _openChannel = openChannel;
    }

    private delegate void ChannelTrainer(AlignedCorpus corpus, string path, WorkContext work);

    public static StackKind WithModel2 { get; } =
        new("stack", Model2Part, StackFeatures.Model2, Model2Trainer.Train, path => new Model2(path));

    public static StackKind WithModel4 { get; } =
        new("model4", Model4Part, StackFeatures.Model4, Model4Trainer.Train, path => new Model4(path));

    public override string Name { get; }

    public override IReadOnlyList<string> Parts => [_part];

    public override bool TakesBrackets => true;

    public override bool GuessesWords => true;

    public override SystemSettings UntunedSettings(OptionValues options, IReadOnlyList<SystemKind> others)
    {
        var limits = new Dictionary<string, int>
        {
            [StackSystem.BeamName] = DefaultBeam,
            [StackSystem.WindowName] = DefaultWindow,
        };
        return new SystemSettings(Name, _untunedWeights, limits);
    }

    public override void Train(TrainingData data)
    {
        if (!data.Has(_part))
        {
            _trainChannel(data.Aligned, data.PathOf(_part), data.Work);
        }
    }

    public override ITranslationSystem Open(SystemSettings settings, ModelParts parts, SystemCatalog catalog) =>
        new StackSystem(settings, parts, _openChannel(parts.PathOf(_part)), _untunedWeights.Count);
}
