using Cluster.Engine.Training.Teaching;

namespace Cluster.Engine.Library;

/// <summary>What <see cref="ModelFolder.Learn"/> or <see cref="ModelFolder.Undo"/> did.</summary>
public sealed class LearningResult
{
    internal LearningResult(Learned learned)
    {
        Change = learned.Change;
        Model = new ModelDescription(learned.Manifest);
        Report = [.. learned.Report];
    }

    /// <summary>The number of the change that was made or undone.</summary>
    public int Change { get; }

    /// <summary>The version of the model that the folder now holds.</summary>
    public ModelDescription Model { get; }

    /// <summary>Sentences for a person, which say what was learned, skipped or undone.</summary>
    public IReadOnlyList<string> Report { get; }
}
