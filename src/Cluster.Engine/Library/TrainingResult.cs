using Cluster.Engine.Training;

namespace Cluster.Engine.Library;

/// <summary>What <see cref="ModelFolder.Train"/> did.</summary>
public sealed class TrainingResult
{
    internal TrainingResult(TrainingReport report, ModelDescription model)
    {
        Model = model;
        PairsUsed = report.Used;
        PairsHeldOut = report.HeldOut;
        Skipped = [.. report.Skipped.Select(pairs => new SkippedPairGroup(pairs))];
    }

    /// <summary>The new model, with each system's score on the dev set.</summary>
    public ModelDescription Model { get; }

    /// <summary>How many pairs the model learned from.</summary>
    public int PairsUsed { get; }

    /// <summary>
    /// How many pairs were set aside to tune on, for want of a dev set. A small corpus gets them back after tuning, and
    /// they then count in <see cref="PairsUsed"/> too.
    /// </summary>
    public int PairsHeldOut { get; }

    /// <summary>The pairs that could not be used, by reason.</summary>
    public IReadOnlyList<SkippedPairGroup> Skipped { get; }
}
