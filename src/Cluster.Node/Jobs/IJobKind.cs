using Cluster.Engine;
using Cluster.Engine.Translating;
using Cluster.Messages;

namespace Cluster.Node.Jobs;

/// <summary>
/// All that differs between kinds of job. Leases, storage, retries and recovery are the same for every kind. A kind
/// whose tasks are ranges of input lines implements this directly, and one whose tasks come from a plan derives from
/// <see cref="PlannedJobKind"/>. Either is registered by a line in <see cref="JobServices.BuiltInKinds"/>.
/// </summary>
/// <remarks>
/// A <see cref="MtcException"/> from any of a kind's code fails the job. Any other exception from a task counts against
/// that task, which is tried again.
/// </remarks>
internal interface IJobKind
{
    /// <summary>What journals, job ids, the API and the metrics call this kind. It must never change.</summary>
    string Name { get; }

    /// <summary>Prepares one worker to run a job's tasks.</summary>
    /// <param name="request">What the job's client asked for, in bytes of the kind's own choosing.</param>
    /// <param name="openModel">Fetches and opens the job's model. The worker closes it when the job is over.</param>
    Task<IJobRunner> StartAsync(byte[] request, Func<Task<Translator>> openModel);
}

/// <summary>Runs the tasks of one job on one worker, from any number of threads.</summary>
internal interface IJobRunner
{
    /// <summary>
    /// Reads a stage's common input, once for each stage. A job that takes input lines has one stage, with no such
    /// input.
    /// </summary>
    TaskFunction Load(byte[] shared, IReadOnlyList<byte[]> gathered);
}

/// <summary>A pure function: the same task gives the same bytes on any node, so repeating one is harmless.</summary>
/// <param name="lease">Which task.</param>
/// <param name="lines">Its lines, if the job takes input.</param>
internal delegate byte[] TaskFunction(TaskLease lease, IReadOnlyList<string> lines);
