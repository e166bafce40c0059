using Cluster.Engine.Models;
using Cluster.Engine.Systems.Chunk;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Systems.Grammatical;
using Cluster.Engine.Systems.Hybrid;
using Cluster.Engine.Systems.Itg;
using Cluster.Engine.Systems.Neural;
using Cluster.Engine.Systems.Patterns;
using Cluster.Engine.Systems.Phrase;
using Cluster.Engine.Systems.Stack;
using Cluster.Engine.Systems.Transfer;

namespace Cluster.Engine.Systems;

/// <summary>The systems that can be trained and opened, and the lists that follow from what they declare.</summary>
internal sealed class SystemCatalog(IReadOnlyList<SystemKind> kinds)
{
    /// <summary>
    /// Every system that mtc has. The first is the default. A manifest lists its parts in this order, and a model's
    /// version is the hash of its manifest, so a new system goes at the end.
    /// </summary>
    public static SystemCatalog BuiltIn { get; } =
        new([
            new PhraseKind(),
            new ItgKind(),
            new GrammaticalKind(),
            StackKind.WithModel2,
            StackKind.WithModel4,
            new PatternKind(),
            new TransferKind(),
            new ChunkKind(),
            new NeuralKind(),
            new HybridKind(),
        ]);

    public IReadOnlyList<SystemKind> Kinds => kinds;

    public SystemKind Default => kinds[0];

    public IEnumerable<string> Names => kinds.Select(kind => kind.Name);

    public IEnumerable<SystemPreset> Presets => kinds.Select(kind => kind.Preset).OfType<SystemPreset>().Distinct();

    /// <summary>The treebanks, which any model may have, and then the options that systems declare.</summary>
    public IEnumerable<SystemOption> Options => SharedOptions.Treebanks.Union(kinds.SelectMany(kind => kind.Options));

    /// <summary>The name of every part that training can write.</summary>
    public IEnumerable<string> Parts => PartNames.Shared.Union(kinds.SelectMany(kind => kind.Parts));

    public SystemKind Find(string name) =>
        kinds.FirstOrDefault(kind => kind.Name == name)
        ?? throw new MtcException($"The model has a system '{name}' that this mtc lacks. Upgrade mtc.");

    /// <summary>Whether a file in a model folder is mtc's, rather than one that the user put there.</summary>
    public bool IsPart(string fileName) =>
        Parts.Contains(fileName) || PartNames.IsPartition(fileName) || LearnedParts.IsLearned(fileName);

    /// <summary>Describes the trained parts that a folder has, for its manifest.</summary>
    public ModelPart[] DescribeParts(string folder) => PartNames.Describe(folder, Parts);

    /// <summary>The systems with their dependencies, in the order in which they are built and tuned.</summary>
    public SystemKind[] InBuildOrder(IReadOnlyList<string> names)
    {
        SystemKind[] named = [.. names.Select(Find)];
        List<SystemKind> ordered = [];
        foreach (
            SystemKind kind in named.OrderBy(kind => kind.CombinesOthers).ThenBy(kind => kind.Dependencies.Count > 0)
        )
        {
            AddAfterDependencies(kind, ordered);
        }

        return [.. ordered];
    }

    /// <summary>Refuses to partition a model that has a system which needs its parts whole.</summary>
    public void CheckPartitionable(string folder)
    {
        IReadOnlyList<SystemSettings> systems = ModelManifest.Read(folder).Systems;
        if (systems.FirstOrDefault(system => !Find(system.Name).SearchesSlices) is { } whole)
        {
            throw new MtcException(audience =>
                $"{folder} has the system {whole.Name}, which needs its parts whole. "
                + $"Push it without {audience.Option("partitions")}, or train a model without {whole.Name}."
            );
        }
    }

    private void AddAfterDependencies(SystemKind kind, List<SystemKind> ordered)
    {
        if (ordered.Contains(kind))
        {
            return;
        }

        foreach (string dependency in kind.Dependencies)
        {
            AddAfterDependencies(Find(dependency), ordered);
        }

        ordered.Add(kind);
    }
}
