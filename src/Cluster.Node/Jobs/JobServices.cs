using Cluster.Messages;
using Cluster.Node.Storage;

namespace Cluster.Node.Jobs;

/// <summary>What a node's coordinators and its worker have in common. Tests put in their own kinds and times.</summary>
/// <param name="Entities">The way to every entity of the cluster.</param>
internal sealed record JobServices(Entities Entities)
{
    // A lease outlasts several lost renewals, so only a worker that is really gone loses it.
    private const int TicksPerLease = 10;

    private const int FewestSweepsPerRetention = 10;

    /// <summary>Every kind of job that mtc runs. A new kind is added here.</summary>
    public static IJobKind[] BuiltInKinds => [new TranslationKind(), new TuningKind(), new LearningKind()];

    public static TimeSpan DefaultRetention => TimeSpan.FromDays(7);

    /// <summary>The kinds of job that this node can run, by name.</summary>
    public IReadOnlyDictionary<string, IJobKind> Kinds { get; init; } = BuiltInKinds.ToDictionary(kind => kind.Name);

    public JobMetrics Metrics { get; } = new();

    /// <summary>How often leases are renewed and checked, and messages that may have been lost are repeated.</summary>
    public TimeSpan Tick { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>How long a worker keeps a task without renewing its lease.</summary>
    public TimeSpan Lease => TicksPerLease * Tick;

    /// <summary>How long ended jobs and unused model parts are kept.</summary>
    public TimeSpan Retention { get; init; } = DefaultRetention;

    /// <summary>How often what has outlived the retention is deleted: hourly, or more often if that is short.</summary>
    public TimeSpan SweepInterval =>
        TimeSpan.FromTicks(Math.Min(TimeSpan.TicksPerHour, Retention.Ticks / FewestSweepsPerRetention));

    /// <summary>The first sweep comes soon, so that nodes which never run for long still clean up.</summary>
    public TimeSpan FirstSweepDelay => SweepInterval / 10;

    /// <exception cref="RefusedException">A newer release made the job, and this one lacks its kind.</exception>
    public IJobKind Kind(string name)
    {
        if (!Kinds.TryGetValue(name, out IJobKind? kind))
        {
            throw new RefusedException(
                RefusalKind.Unavailable,
                $"This node cannot run a job of the kind '{name}'. Upgrade every node."
            );
        }

        return kind;
    }
}
