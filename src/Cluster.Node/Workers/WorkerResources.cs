using Akka.Event;
using Cluster.Node.Jobs;

namespace Cluster.Node.Workers;

/// <summary>What a <see cref="Worker"/> lends to the code that works for it on other threads.</summary>
/// <param name="WorkerId">The name under which it holds leases. Each start of the actor has a new one.</param>
/// <param name="Services">The entities, the kinds of job and the metrics.</param>
/// <param name="Models">The models that are open on this node.</param>
/// <param name="Threads">The threads on which jobs' tasks run.</param>
/// <param name="Log">The actor's log.</param>
/// <param name="Stopping">Cancelled when the worker hands its tasks back or stops.</param>
internal sealed record WorkerResources(
    string WorkerId,
    JobServices Services,
    OpenModels Models,
    DecodingThreads Threads,
    ILoggingAdapter Log,
    CancellationToken Stopping
);
