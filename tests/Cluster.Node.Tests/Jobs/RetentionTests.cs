using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;
using Cluster.Messages;
using Cluster.Node.Api;
using Cluster.Node.Jobs;
using Cluster.Node.Storage;
using Cluster.Node.Workers;

namespace Cluster.Node.Tests.Jobs;

public sealed class RetentionTests : EntityKit
{
    private static readonly TimeSpan Long = JobServices.DefaultRetention + TimeSpan.FromDays(1);

    [Fact]
    public async Task AnEndedJobLeavesNoRowAfterItsRetentionAndARunningOneStays()
    {
        string ended = await StartJobAsync(MapKind.Upper, "a\n");
        string running = await StartJobAsync(MapKind.Upper, "b\n");
        await Api.CancelJobAsync(ended);
        await SweepAsync(TimeSpan.Zero);
        Assert.Equal(2, (await Api.ListJobsAsync()).Length);

        await SweepAsync(Long);
        Assert.Equal(running, Assert.Single(await Api.ListJobsAsync()).Id);
        Assert.Equal(0, await RowsAsync($"job-{ended}"));
        await Assert.ThrowsAsync<RefusedException>(() => Api.GetJobAsync(ended));
        StartWorker();
        Assert.Equal("B\n", await OutputOfAsync(running));
    }

    [Fact]
    public async Task APartStaysWhileANameOrAJobHasItAndCanBePushedAgain()
    {
        string named = await PushAsync("named");
        string ofJob = await PushAsync("m");
        string orphan = await PushAsync("gone");
        JobInfo job = await Api.StartTranslationAsync(new NewTranslation("m"));
        await Api.RemoveModelAsync("m");
        await Api.RemoveModelAsync("gone");

        await SweepAsync(Long);
        Assert.Equal((true, true, false), (await HoldsAsync(named), await HoldsAsync(ofJob), await HoldsAsync(orphan)));
        Assert.Equal(0, await RowsAsync(Entities.PartId(orphan)));

        await Api.CancelJobAsync(job.Id);
        await SweepAsync(2 * Long);
        Assert.Equal((true, false), (await HoldsAsync(named), await HoldsAsync(ofJob)));

        await PushAsync("gone");
        using var copy = new MemoryStream();
        await Api.CopyPartAsync(orphan, copy);
        Assert.Equal("gone\n"u8.ToArray(), copy.ToArray());
    }

    [Fact]
    public async Task APushThatRacesWithASweepNeverNamesAMissingPart()
    {
        for (int round = 0; round < 20; round++)
        {
            string hash = await PushAsync("m");
            await Api.RemoveModelAsync("m");
            await Database.UseAsync(connection => connection.ExecuteAsync("UPDATE mtc_uses SET used = 0"));

            Task sweep = SweepAsync(TimeSpan.Zero);
            await Task.Delay(round / 2);
            await Task.WhenAll(sweep, PushAsync("m"));
            Assert.Equal("m\n"u8.ToArray(), await Store.ReadAllAsync(Entities.PartId(hash), "data"));
        }
    }

    [Fact]
    public async Task SnapshotsReplaceOldEvents()
    {
        string job = await StartJobAsync(MapKind.Upper, [.. Enumerable.Repeat("a\n", 620)]);

        // Events 400 to 622, the first only as a mark, and one snapshot; beside them the request and the batches.
        await UntilAsync(async () => await RowsAsync($"job-{job}") == 223 + 1 + 621);
        await CrashEntitiesAsync();
        Assert.Equal(620, (await Api.GetJobAsync(job)).QueuedTasks);
    }

    [Fact]
    public void AWorkerDeletesOnlyItsOldCopies()
    {
        string[] names = [Checksum.Of([1]), Checksum.Of([2]), "notes"];
        Array.ForEach(names, name => File.SetLastWriteTimeUtc(Folder.Write(name, "x"), DateTime.UtcNow - Long));
        CacheRetention.NoteUse(Folder.Root, [new ModelPart("used", 2, names[0])]);
        CacheRetention.Sweep(Folder.Root, JobServices.DefaultRetention);
        Assert.Equal([true, false, true], names.Select(name => File.Exists(Folder[name])));
    }

    [Fact]
    public void AskingForAFinishedJobAgainRenewsItsRetention()
    {
        JobState job = new JobState("j")
            .Apply(new JobCreated { Definition = new() })
            .Apply(new PhaseChanged { Phase = JobPhase.Finished, UnixSeconds = 10 });
        var expire = new RemoveJob { IdleBeforeUnixSeconds = 15 };
        Assert.IsType<JobRemoved>(job.Decide(expire).Event);
        Assert.Equal(Decision.Nothing, job.Apply(job.Decide(new CreateJob { UnixSeconds = 20 }).Event!).Decide(expire));
    }

    [Fact]
    public void AnotherReleaseDoesNotFindTheJob() =>
        Assert.NotEqual(
            Gateway.JobId("translate", "v", [], "key"),
            Gateway.JobId("translate", "v", [], "key", release: "0.0.1")
        );

    private Task SweepAsync(TimeSpan later) => Retention.SweepAsync(Services, Store, DateTimeOffset.UtcNow + later);

    private async Task<bool> HoldsAsync(string hash) =>
        (await Entities.Part(hash).AskAsync<PartInfo>(new GetPart())).Chunks > 0;

    /// <summary>Pushes a model of one part, which holds the name, as the command does.</summary>
    private async Task<string> PushAsync(string name)
    {
        string hash = Checksum.OfFile(Folder.Write(name, name));
        if (!(await Api.GetPartStatusAsync(hash)).Stored)
        {
            await Api.PutPartAsync(hash, () => File.OpenRead(Folder[name]));
        }

        await Api.PublishModelAsync(
            name,
            (Manifest with { Parts = [new ModelPart("part", name.Length + 1, hash)] }).ToBytes()
        );
        return hash;
    }

    private async Task<int> RowsAsync(string owner) =>
        (
            await Database.UseAsync(connection =>
                connection.QueryAsync(
                    _ => 0,
                    "SELECT 1 FROM mtc_chunks WHERE owner = @p0 UNION ALL SELECT 1 FROM journal WHERE persistence_id = @p0 UNION ALL SELECT 1 FROM snapshot WHERE persistence_id = @p0",
                    owner
                )
            )
        ).Count;
}
