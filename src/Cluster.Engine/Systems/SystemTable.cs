using Cluster.Engine.Models;
using Cluster.Engine.Systems.Chunk;
using Cluster.Engine.Systems.Grammatical;
using Cluster.Engine.Systems.Guessing;
using Cluster.Engine.Systems.Hybrid;
using Cluster.Engine.Systems.Itg;
using Cluster.Engine.Systems.Neural;
using Cluster.Engine.Systems.Patterns;
using Cluster.Engine.Systems.Phrase;
using Cluster.Engine.Systems.Stack;
using Cluster.Engine.Systems.Transfer;

namespace Cluster.Engine.Systems;

/// <summary>Every system that mtc has.</summary>
internal static class SystemTable
{
    public static IReadOnlyList<SystemKind> All { get; } =
    [
        PhraseSystem.Kind,
        ItgSystem.Kind,
        GrammaticalSystem.Kind,
        StackSystem.WithModel2,
        StackSystem.WithModel4,
        PatternSystem.Kind,
        ChunkSystem.Kind,
        TransferSystem.Kind,
        NeuralSystem.Kind,
        HybridSystem.Kind,
    ];

    public static SystemKind Find(string name) =>
        All.FirstOrDefault(kind => kind.Name == name) ?? throw new MtcException($"The model has a system '{name}' that this mtc lacks. Upgrade mtc.");

    /// <summary>What a new model records for a system.</summary>
    public static SystemSettings Untuned(string name) => Find(name) is { GuessesWords: true, Untuned: var settings }
        ? settings with { Limits = new Dictionary<string, int>(settings.Limits) { [WordGuesser.LimitName] = 1 } }
        : Find(name).Untuned;

    /// <summary>Refuses to partition a model that has a system which needs its parts whole.</summary>
    public static void CheckPartitionable(string folder)
    {
        if (ModelManifest.Read(folder).Systems.FirstOrDefault(system => !Find(system.Name).SearchesSlices) is { } whole)
        {
            throw new MtcException($"{folder} has the system {whole.Name}, which needs its parts whole. Push it without --partitions, or train a model without {whole.Name}.");
        }
    }
}
