using Cluster.Engine.Models;
using Cluster.Engine.Training.Tuning;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;
using Cluster.Messages;

namespace Cluster.Node.Jobs;

/// <summary>Tuning as a job: stages of n-best lists and of line searches, planned by the same code as local tuning.</summary>
internal sealed class TuningKind : IJobKind
{
    public const string Name = "tune";

    public IJobPlan Plan(JobDefinition job, byte[] request)
    {
        ModelManifest manifest = ModelManifest.Parse(job.Manifest.Memory, job.ModelName);
        return new Stages(new TuningRun(TuningSpec.Parse(request), manifest), manifest);
    }

    public async Task<IJobRunner> StartAsync(byte[] request, Func<Task<Translator>> openModel) =>
        new Runner(new TuningWorker(TuningSpec.Parse(request), await openModel()));

    private sealed class Stages(TuningRun run, ModelManifest manifest) : IJobPlan
    {
        public ModelManifest? Outcome => run.Finished ? manifest.With(run.Result) : null;

        public int TaskCount => run.TaskCount;

        public byte[] Shared => run.Shared;

        public IReadOnlyList<byte[]> Gathered => run.Pool;

        public WorkProgress Progress => run.Progress;

        public void Advance(IReadOnlyList<byte[]> results) => run.Advance(results);
    }

    private sealed class Runner(TuningWorker worker) : IJobRunner
    {
        public TaskFunction Load(byte[] shared, IReadOnlyList<byte[]> gathered)
        {
            TuningStage stage = worker.Load(shared, gathered);
            return (lease, _) => stage.Run((int)lease.Task.Id.First);
        }
    }
}
