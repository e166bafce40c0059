using Akka.Actor;
using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>
/// Lists the cluster's jobs and model names, and tells workers which jobs to ask for tasks. Tasks never pass through
/// it. It persists a job's summary when the phase changes, and keeps the progress in between only in memory.
/// </summary>
internal sealed class Catalog : PersistentEntity
{
    private readonly SortedSet<string> _modelNames = new(StringComparer.Ordinal);
    private readonly Dictionary<string, JobSummary> _jobs = [];
    private readonly SortedSet<string> _open = new(StringComparer.Ordinal);
    private readonly Dictionary<IActorRef, TimeSpan> _workers = [];
    private readonly TimeSpan _watchTime;

    public Catalog(JobServices services)
        : base(Entities.CatalogId)
    {
        _watchTime = services.Lease;
        Command<ReportJob>(report => Update(new JobSummary(report.Summary)));
        Command<ListModelName>(list =>
            Carry(
                _modelNames.Contains(list.Name)
                    ? Decision.Nothing
                    : Decision.Accept(new ModelNameListed { Name = list.Name }),
                () => new Ack()
            )
        );
        Command<WatchOpenJobs>(_ =>
        {
            _workers[Sender] = Context.System.Scheduler.MonotonicClock;
            Sender.Tell(new OpenJobs { Jobs = { _open } });
        });
        Command<GetAgedJobs>(get =>
            Sender.Tell(
                new AgedJobs
                {
                    Expired =
                    {
                        _jobs
                            .Values.Where(job => IdleSince(job) < get.IdleBeforeUnixSeconds)
                            .Select(job => job.Id)
                            .Take(Limits.ListedJobs),
                    },
                    OneOfEachVersion =
                    {
                        _jobs.Values.GroupBy(job => job.ModelVersion).Select(jobs => jobs.MaxBy(IdleSince)!.Id),
                    },
                }
            )
        );
        Command<GetCatalog>(_ =>
            Sender.Tell(
                new CatalogPage
                {
                    ModelNames = { _modelNames },
                    Jobs =
                    {
                        _jobs
                            .Values.OrderBy(job => job.Phase != JobPhase.Running)
                            .ThenByDescending(job => job.CreatedUnixSeconds)
                            .Take(Limits.ListedJobs),
                    },
                    QueuedTasks = _open.Sum(id => (long)_jobs[id].QueuedTasks),
                }
            )
        );
    }

    protected override void Apply(IMessage change)
    {
        if (change is ModelNameListed model)
        {
            _modelNames.Add(model.Name);
            return;
        }

        JobSummary job = ((JobListed)change).Summary;
        _jobs[job.Id] = job;
        _ = job.Phase == JobPhase.Running ? _open.Add(job.Id) : _open.Remove(job.Id);
        if (job.Phase == JobPhase.Absent)
        {
            _jobs.Remove(job.Id);
        }
    }

    protected override IMessage Snapshot() =>
        new CatalogSnapshot { ModelNames = { _modelNames }, Jobs = { _jobs.Values } };

    protected override void Restore(IMessage snapshot)
    {
        var stored = (CatalogSnapshot)snapshot;
        _modelNames.UnionWith(stored.ModelNames);
        foreach (JobSummary job in stored.Jobs)
        {
            Apply(new JobListed { Summary = job });
        }
    }

    protected override void Changed()
    {
        var open = new OpenJobs { Jobs = { _open } };
        foreach ((IActorRef worker, TimeSpan seen) in _workers)
        {
            if (Context.System.Scheduler.MonotonicClock - seen > _watchTime)
            {
                _workers.Remove(worker);
            }
            else
            {
                worker.Tell(open);
            }
        }
    }

    private static long IdleSince(JobSummary job) =>
        job.Phase == JobPhase.Running ? long.MaxValue : job.IdleUnixSeconds;

    private void Update(JobSummary job)
    {
        job.CopiedLines.Clear();
        JobSummary known = _jobs.GetValueOrDefault(job.Id) ?? new JobSummary();
        bool newer = job.Revision > known.Revision;
        if (newer && job.Phase == known.Phase && job.Phase != JobPhase.Absent)
        {
            _jobs[job.Id] = job;
        }

        Carry(
            newer && job.Phase != known.Phase ? Decision.Accept(new JobListed { Summary = job }) : Decision.Nothing,
            () => new JobReported { Revision = job.Revision }
        );
    }
}
