using Cluster.Messages;
using Cluster.Node.Jobs;
using static Cluster.Node.Tests.Jobs.JobStates;

namespace Cluster.Node.Tests.Jobs;

public sealed class LeaseTableTests
{
    private readonly LeaseTable _leases = new(duration: TimeSpan.FromSeconds(10));

    [Fact]
    public void ALeaseLastsWhileItsHolderRenewsIt()
    {
        JobState job = WithBatches(3, 2);
        Assert.Equal(Lines(0, 3), Grant(job, "a"));
        Assert.Equal(Lines(3, 2), Grant(job, "b"));
        Assert.Null(Grant(job, "c"));

        // Worker a also names the task that b holds, which must have no effect.
        var renew = new RenewLeases { Worker = "a", Tasks = { Lines(0, 3), Lines(3, 2) } };
        _leases.Renew(job, renew, now: TimeSpan.FromSeconds(5));
        Assert.Equal([Lines(3, 2)], _leases.Expired(now: TimeSpan.FromSeconds(10)));
    }

    [Fact]
    public void TheLastTasksAreKeptForIdleWorkers()
    {
        JobState job = WithBatches(1, 1);
        Assert.NotNull(Grant(job, "a"));
        Assert.Null(Grant(job, "a", spare: true));
        Assert.NotNull(Grant(job, "b"));
    }

    [Fact]
    public void AWorkerHoldsOneSuspectAtATime()
    {
        // The first task fails twice and is split, so lines 0 and 1 are suspects.
        JobState job = WithBatches(2, 5)
            .Apply(new TaskFailed { Task = Lines(0, 2) })
            .Apply(new TaskFailed { Task = Lines(0, 2), SplitLines = 1 });
        Assert.Equal(Lines(0, 1), Grant(job, "a"));
        Assert.Equal(Lines(2, 5), Grant(job, "a"));
        Assert.Equal(Lines(1, 1), Grant(job, "b"));
    }

    private TaskId? Grant(JobState job, string worker, bool spare = false) =>
        _leases.Grant(job, new RequestTask { Worker = worker, Spare = spare }, now: TimeSpan.Zero)?.Id;
}
