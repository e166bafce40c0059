using Cluster.Engine.Training;
using Cluster.Engine.Translating;
using Cluster.Engine.Work.Plans;
using Cluster.Messages;

namespace Cluster.Node.Jobs;

/// <summary>
/// A kind of job that runs one of the engine's plans, and so makes the next version of a model. The coordinator drives
/// the <see cref="IPlan"/>, and each worker runs an <see cref="IPlanWorker"/>. Its jobs are created with
/// <see cref="JobDefinition.Planned"/> set, and take no input lines.
/// </summary>
/// <param name="name">See <see cref="IJobKind.Name"/>.</param>
internal abstract class PlannedJobKind(string name) : IJobKind
{
    string IJobKind.Name => name;

    /// <summary>
    /// Whether the new version has learned something of which no folder may have a copy. The cluster then refuses a
    /// push that would lose it.
    /// </summary>
    public virtual bool TeachesModel => false;

    /// <summary>Makes the job's plan, at its first stage. The coordinator calls this again after a recovery.</summary>
    public abstract IPlan<ModelOutcome> Plan(JobDefinition job, byte[] request);

    public async Task<IJobRunner> StartAsync(byte[] request, Func<Task<Translator>> openModel) =>
        new Runner(await StartWorkerAsync(request, openModel));

    /// <summary>Makes the plan's working side. The parameters are those of <see cref="IJobKind.StartAsync"/>.</summary>
    protected abstract Task<IPlanWorker> StartWorkerAsync(byte[] request, Func<Task<Translator>> openModel);

    private sealed class Runner(IPlanWorker worker) : IJobRunner
    {
        public TaskFunction Load(byte[] shared, IReadOnlyList<byte[]> gathered)
        {
            StageFunction runTask = worker.Load(shared, gathered);
            return (lease, _) => runTask((int)lease.Task.Id.First);
        }
    }
}
