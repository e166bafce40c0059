namespace Cluster.Engine.Training.Tuning;

/// <summary>What all the tasks of one stage of tuning are told.</summary>
/// <param name="Kind">What they do.</param>
/// <param name="Stage">The stage's number, counted from 0, which seeds their random draws.</param>
/// <param name="Weights">The weights that they translate with, or that the optimiser starts from.</param>
internal sealed record StageInput(StageKind Kind, int Stage, float[] Weights);

/// <summary>What the tasks of a stage do. The numbers are part of <see cref="TuningBytes"/>.</summary>
internal enum StageKind
{
    /// <summary>Make n-best lists for a batch of the dev set.</summary>
    List = 0,

    /// <summary>Run the optimiser once over the pooled lists.</summary>
    Optimize = 1,

    /// <summary>Translate a batch exactly as a user would, for the reported score.</summary>
    Check = 2,
}
