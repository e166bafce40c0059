using Cluster.Engine.Models;
using Cluster.Engine.Training;
using Cluster.Engine.Training.Tuning;
using Cluster.Engine.Translating;
using Cluster.Engine.Work.Plans;
using Cluster.Messages;

namespace Cluster.Node.Jobs;

/// <summary>
/// Tuning as a job. Its request is the bytes of a <see cref="TuningSpec"/>, and its plan and its tasks are the very
/// ones of local tuning, so both give the same weights.
/// </summary>
internal sealed class TuningKind() : PlannedJobKind(Name)
{
    public const string Name = "tune";

    public override IPlan<ModelOutcome> Plan(JobDefinition job, byte[] request)
    {
        ModelManifest manifest = ModelManifest.Parse(job.Manifest.Memory, job.ModelName);
        return new TuningRun(TuningSpec.Parse(request), manifest);
    }

    protected override async Task<IPlanWorker> StartWorkerAsync(byte[] request, Func<Task<Translator>> openModel) =>
        new TuningWorker(TuningSpec.Parse(request), await openModel());
}
