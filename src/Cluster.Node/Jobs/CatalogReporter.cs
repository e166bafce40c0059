using Akka.Actor;
using Cluster.Messages;
using Cluster.Node.Storage;

namespace Cluster.Node.Jobs;

/// <summary>
/// Remembers what the <see cref="Catalog"/> has heard of one job. The job's <see cref="JobCoordinator"/> reports a new
/// phase at once, because workers depend on it. It reports other changes at each tick until the catalog has
/// acknowledged the latest, which also makes up for a lost report.
/// </summary>
internal sealed class CatalogReporter(Entities entities, IActorRef coordinator)
{
    private JobPhase _reportedPhase;
    private long _acknowledgedRevision;

    /// <summary>A recovered phase is no change of phase. The first tick reports it, with everything else.</summary>
    public void Recover(JobState job) => _reportedPhase = job.Phase;

    public bool MissesPhase(JobPhase phase) => phase != _reportedPhase;

    public bool MissesRevision(long revision) => revision != _acknowledgedRevision;

    public void Report(JobSummary summary)
    {
        _reportedPhase = summary.Phase;
        entities.Catalog.Tell(new ReportJob { Summary = summary }, coordinator);
    }

    public void Acknowledged(JobReported reply) => _acknowledgedRevision = reply.Revision;
}
