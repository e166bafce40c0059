using Akka.Actor;
using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>
/// The one entity that lists the cluster's jobs and model names. It tells workers which jobs are running, so that they
/// know whom to ask for tasks, but tasks never pass through it. It persists a job's summary when the job's phase
/// changes, and keeps the progress in between only in memory.
/// </summary>
/// <remarks>
/// When it fails, it recovers from the journal like any <see cref="PersistentEntity"/>. Workers subscribe again within
/// a tick, and a running job's progress comes back with that job's next report. It has no children.
/// </remarks>
internal sealed class Catalog : PersistentEntity
{
    private readonly SortedSet<string> _modelNames = new(StringComparer.Ordinal);
    private readonly Dictionary<string, JobSummary> _jobs = [];
    private readonly SortedSet<string> _runningJobs = new(StringComparer.Ordinal);

    /// <summary>The workers that hear of every change to the running jobs, and when each last asked to.</summary>
    private readonly Dictionary<IActorRef, TimeSpan> _subscribers = [];
    private readonly TimeSpan _subscriptionLife;

    public Catalog(JobServices services)
        : base(Entities.CatalogId)
    {
        _subscriptionLife = services.Lease;
        Command<ReportJob>(OnReportJob);
        Command<ListModelName>(OnListModelName);
        Command<WatchOpenJobs>(_ => Subscribe(Sender));
        Command<GetAgedJobs>(get => Sender.Tell(FindAgedJobs(get.IdleBeforeUnixSeconds)));
        Command<GetCatalog>(_ => Sender.Tell(MakePage()));
    }

    private static TimeSpan Now => Context.System.Scheduler.MonotonicClock;

    protected override void Apply(IMessage change)
    {
        if (change is ModelNameListed model)
        {
            _modelNames.Add(model.Name);
        }
        else
        {
            ListJob(((JobListed)change).Summary);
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
            ListJob(job);
        }
    }

    protected override void OnChanged()
    {
        var running = new OpenJobs { Jobs = { _runningJobs } };
        foreach ((IActorRef worker, TimeSpan lastAsked) in _subscribers)
        {
            if (Now - lastAsked > _subscriptionLife)
            {
                _subscribers.Remove(worker);
            }
            else
            {
                worker.Tell(running);
            }
        }
    }

    /// <summary>The Unix time from which a job's retention counts. A running job never grows old.</summary>
    private static long IdleSince(JobSummary job) =>
        job.Phase == JobPhase.Running ? long.MaxValue : job.IdleUnixSeconds;

    private void OnReportJob(ReportJob report)
    {
        // The list of copied lines can be long, and only the job itself is asked for it.
        var job = new JobSummary(report.Summary);
        job.CopiedLines.Clear();

        // Reports come from both coordinators and clients, so an older one may overtake a newer.
        JobSummary known = _jobs.GetValueOrDefault(job.Id) ?? new JobSummary { Phase = JobPhase.Absent };
        bool isNewer = job.Revision > known.Revision;
        Decision decision = Decision.Nothing;
        if (isNewer && job.Phase != known.Phase)
        {
            decision = Decision.Accept(new JobListed { Summary = job });
        }
        else if (isNewer && job.Phase != JobPhase.Absent)
        {
            _jobs[job.Id] = job;
        }

        CarryOut(decision, () => new JobReported { Revision = job.Revision });
    }

    private void OnListModelName(ListModelName list)
    {
        bool isListed = _modelNames.Contains(list.Name);
        Decision decision = isListed ? Decision.Nothing : Decision.Accept(new ModelNameListed { Name = list.Name });
        CarryOut(decision, () => new Ack());
    }

    private void Subscribe(IActorRef worker)
    {
        _subscribers[worker] = Now;
        worker.Tell(new OpenJobs { Jobs = { _runningJobs } });
    }

    private AgedJobs FindAgedJobs(long idleBefore)
    {
        IEnumerable<JobSummary> expired = _jobs.Values.Where(job => IdleSince(job) < idleBefore);
        IEnumerable<JobSummary> keptLongestOfEachVersion = _jobs
            .Values.GroupBy(job => job.ModelVersion)
            .Select(sameVersion => sameVersion.MaxBy(IdleSince)!);
        return new AgedJobs
        {
            Expired = { expired.Take(Limits.ListedJobs).Select(job => job.Id) },
            OneOfEachVersion = { keptLongestOfEachVersion.Select(job => job.Id) },
        };
    }

    private CatalogPage MakePage()
    {
        IEnumerable<JobSummary> runningThenNewest = _jobs
            .Values.OrderByDescending(job => job.Phase == JobPhase.Running)
            .ThenByDescending(job => job.CreatedUnixSeconds);
        return new CatalogPage
        {
            ModelNames = { _modelNames },
            Jobs = { runningThenNewest.Take(Limits.ListedJobs) },
            QueuedTasks = _runningJobs.Sum(id => (long)_jobs[id].QueuedTasks),
        };
    }

    private void ListJob(JobSummary job)
    {
        if (job.Phase == JobPhase.Absent)
        {
            _jobs.Remove(job.Id);
        }
        else
        {
            _jobs[job.Id] = job;
        }

        if (job.Phase == JobPhase.Running)
        {
            _runningJobs.Add(job.Id);
        }
        else
        {
            _runningJobs.Remove(job.Id);
        }
    }
}
