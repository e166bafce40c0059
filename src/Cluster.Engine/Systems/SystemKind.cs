using Cluster.Engine.Adaptation;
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

    /// <summary>The files that it reads and most systems do not.</summary>
    public Materials Reads { get; init; }

    /// <summary>The options that it needs beyond the given material, or null if that is enough.</summary>
    public Func<Materials, string?> Lacks { get; init; } = given => given.HasFlag(Materials.Corpus) ? null : "--source and --target";

    /// <summary>Whether it can search the slices of a partitioned lexicon and language model.</summary>
    public bool SearchesSlices { get; init; }

    /// <summary>Whether brackets can divide its search.</summary>
    public bool TakesBrackets { get; init; }

    /// <summary>Whether it translates the runs of tokens that are terms. Other systems get a placeholder in place of each.</summary>
    public bool ForcesTerms { get; init; }

    /// <summary>Whether a newly trained model gives it known words in place of unknown ones. A system that finds base forms itself needs none.</summary>
    public bool GuessesWords { get; init; }

    /// <summary>Adds pattern lines to a change. A system that has this learns corrected sentences in its own way, so they are not looked up for it.</summary>
    public Action<Lesson>? Learn { get; init; }

    /// <summary>Writes learned parts of its own from all the corrected sentences.</summary>
    public Action<AdaptationContext>? Adapt { get; init; }
}
