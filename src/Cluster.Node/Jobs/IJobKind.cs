using Cluster.Engine;
using Cluster.Engine.Models;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;
using Cluster.Messages;

namespace Cluster.Node.Jobs;

/// <summary>
/// All that differs between kinds of job. Leases, storage, retries and recovery are the same for every kind.
/// A <see cref="MtcException"/> from any of this code fails the job; any other exception counts against its task.
/// </summary>
internal interface IJobKind
{
    /// <summary>The stages of a job that is <see cref="JobDefinition.Planned"/>. Runs at the coordinator.</summary>
    IJobPlan Plan(JobDefinition job, byte[] request) =>
        throw new NotSupportedException($"A {job.Kind} job has no stages.");

    /// <summary>Prepares one worker for the job's tasks. <paramref name="openModel"/> fetches the job's model, and the worker closes it.</summary>
    Task<IJobRunner> StartAsync(byte[] request, Func<Task<Translator>> openModel);
}

/// <summary>A sequence of stages that depends only on the request and the results so far, so that a replay rebuilds it.</summary>
internal interface IJobPlan
{
    /// <summary>The model that the job made, once there are no more stages.</summary>
    ModelManifest? Outcome { get; }

    /// <summary>The files of that model which the job made.</summary>
    IEnumerable<byte[]> NewParts => [];

    int TaskCount { get; }

    /// <summary>The input that all tasks of the current stage have in common.</summary>
    byte[] Shared { get; }

    /// <summary>More input of that kind, for data that grows from stage to stage. A value never changes, so each worker fetches it once a job.</summary>
    IReadOnlyList<byte[]> Gathered => [];

    WorkProgress Progress { get; }

    void Advance(IReadOnlyList<byte[]> results);
}

/// <summary>Runs the tasks of one job, from any number of threads.</summary>
internal interface IJobRunner
{
    /// <summary>Called once a stage on each worker. A job that is not planned has one stage, which shares nothing.</summary>
    TaskFunction Load(byte[] shared, IReadOnlyList<byte[]> gathered);
}

/// <summary>A pure function: the same task gives the same bytes on any node, so repeating one is harmless.</summary>
/// <param name="lease">Which task.</param>
/// <param name="lines">Its lines, if the job takes input.</param>
internal delegate byte[] TaskFunction(TaskLease lease, IReadOnlyList<string> lines);
