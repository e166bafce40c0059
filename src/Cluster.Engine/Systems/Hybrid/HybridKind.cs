using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Systems.Phrase;
using Cluster.Engine.Systems.Transfer;

namespace Cluster.Engine.Systems.Hybrid;

/// <summary>
/// Declares the system <c>hybrid</c>, which has no parts and chooses among the model's other systems.
/// </summary>
internal sealed class HybridKind : SystemKind
{
    private const int FewestMembers = 2;

    public static SwitchOption ByCoverageOption { get; } =
        new("hybrid-by-coverage", "Make hybrid take transfer when it is in coverage, and otherwise phrase.");

    public override string Name => HybridSystem.Name;

    public override IReadOnlyList<SystemOption> Options => [ByCoverageOption];

    public override bool CombinesOthers => true;

    public override bool ForcesTerms => true;

    public override void Check(SystemRequest request)
    {
        string[] members = [.. request.Systems.Where(system => system != Name)];
        if (
            request.Has(ByCoverageOption)
            && !(members.Contains(PhraseSystem.Name) && members.Contains(TransferSystem.Name))
        )
        {
            throw LacksMembers($"{PhraseSystem.Name} and {TransferSystem.Name}");
        }

        if (members.Length < FewestMembers)
        {
            throw LacksMembers("two or more");
        }
    }

    public override SystemSettings UntunedSettings(OptionValues options, IReadOnlyList<SystemKind> others)
    {
        var limits = new Dictionary<string, int>
        {
            [HybridSystem.CoverageRuleName] = options.Has(ByCoverageOption) ? 1 : 0,
        };
        return new SystemSettings(Name, HybridFeatures.Untuned(others), limits);
    }

    public override void Train(TrainingData data)
    {
        // It has only weights, which tuning sets.
    }

    public override ITranslationSystem Open(SystemSettings settings, ModelParts parts, SystemCatalog catalog) =>
        new HybridSystem(settings, parts, catalog);

    private MtcException LacksMembers(string wanted) =>
        new(audience => $"{Name} chooses among other systems. Add {wanted} to {audience.Option("systems")}.");
}
