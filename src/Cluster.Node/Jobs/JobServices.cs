using Cluster.Node.Storage;

namespace Cluster.Node.Jobs;

/// <summary>What coordinators and workers have in common. Tests put in kinds and times of their own.</summary>
internal sealed record JobServices(Entities Entities)
{
    public IReadOnlyDictionary<string, IJobKind> Kinds { get; init; } =
        new Dictionary<string, IJobKind>
        {
            [TranslationKind.Name] = new TranslationKind(),
            [TuningKind.Name] = new TuningKind(),
            [LearningKind.Name] = new LearningKind(),
        };

    /// <summary>How often leases are renewed and checked, and lost messages are made up for.</summary>
    public TimeSpan Tick { get; init; } = TimeSpan.FromSeconds(1);

    public static TimeSpan DefaultRetention => TimeSpan.FromDays(7);

    /// <summary>How long ended jobs and unused model parts are kept.</summary>
    public TimeSpan Retention { get; init; } = DefaultRetention;

    public TimeSpan SweepInterval => TimeSpan.FromTicks(Math.Min(TimeSpan.TicksPerHour, Retention.Ticks / 10));

    public JobMetrics Metrics { get; } = new();

    public TimeSpan Lease => 10 * Tick;

    public IJobKind Kind(string name) =>
        Kinds.GetValueOrDefault(name)
        ?? throw new RefusedException(
            Messages.RefusalKind.Unavailable,
            $"This node cannot run a job of the kind '{name}'. Upgrade every node."
        );
}
