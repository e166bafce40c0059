using Cluster.Engine.Models;
using Cluster.Engine.Search;

namespace Cluster.Engine.Systems;

/// <summary>How one system is trained and opened.</summary>
/// <param name="Untuned">Its name, default weights and search limits.</param>
/// <param name="Train">Writes its parts, unless they are already there.</param>
/// <param name="Open">Maps its parts.</param>
internal sealed record SystemKind(SystemSettings Untuned, Action<TrainingData> Train, Func<SystemSettings, ModelParts, ITranslationSystem> Open)
{
    public string Name => Untuned.Name;

    /// <summary>Whether it can search the slices of a partitioned lexicon and language model.</summary>
    public bool SearchesSlices { get; init; }
}
