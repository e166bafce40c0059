using Cluster.Engine.Work.Plans;

namespace Cluster.Node.Jobs;

/// <summary>
/// How messages, events and stored results number a job's stages. They keep 0 for tasks that come from input lines, so
/// a planned job's stages count from 1, whereas a <see cref="PlanDriver"/> counts from 0.
/// </summary>
internal static class JobStages
{
    /// <summary>The only stage of a job that takes input lines.</summary>
    public const int OfLines = 0;

    public const int FirstPlanned = 1;

    public static int NumberOf(PlanStage stage) => FirstPlanned + stage.Number;
}
