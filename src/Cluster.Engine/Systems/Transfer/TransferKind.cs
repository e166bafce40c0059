using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Common;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>Declares the system <c>transfer</c>, which learns from a corpus that it parses on both sides.</summary>
internal sealed class TransferKind : SystemKind
{
    /// <summary>The table of <see cref="TransferRule"/>s.</summary>
    public const string RulesPart = "transfer.lexicon";

    /// <summary>The predicates, source forms, functions and tags that the rules name.</summary>
    public const string VocabularyPart = "transfer.vocabulary";

    /// <summary>A language model of the paths of predicates in target trees.</summary>
    public const string PredicateModelPart = "predicates.lm";

    /// <summary>The <see cref="OrderModel"/>, by which the generator orders a head and its dependents.</summary>
    public const string GeneratorPart = "target.generator";

    private const int DefaultBeam = 50;

    public static SwitchOption CategoryFilterOption { get; } =
        new("category-filter", "Keep only the transfer rules whose two sides have the same category.");

    public override string Name => TransferSystem.Name;

    public override double Trust => 0.4;

    public override IReadOnlyList<string> Parts => [RulesPart, VocabularyPart, PredicateModelPart, GeneratorPart];

    public override IReadOnlyList<SystemOption> Options => [CategoryFilterOption];

    public override bool GuessesWords => true;

    public override void Check(SystemRequest request)
    {
        if (!request.HasCorpus || !SharedOptions.Treebanks.All(request.Has))
        {
            throw Needs(audience =>
                $"{SystemRequest.CorpusName(audience)}, {SharedOptions.SourceTreebank.NameFor(audience)} "
                + $"and {SharedOptions.TargetTreebank.NameFor(audience)}"
            );
        }
    }

    public override SystemSettings UntunedSettings(OptionValues options, IReadOnlyList<SystemKind> others) =>
        new(Name, TransferFeatures.Untuned, new Dictionary<string, int> { [TransferSystem.BeamName] = DefaultBeam });

    public override void Train(TrainingData data) => TransferTrainer.Train(data);

    public override ITranslationSystem Open(SystemSettings settings, ModelParts parts, SystemCatalog catalog) =>
        new TransferSystem(settings, parts);
}
