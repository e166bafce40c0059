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
    private static readonly TimeSpan BeyondRetention = JobServices.DefaultRetention + TimeSpan.FromDays(1);

    [Fact]
    public async Task AnEndedJobLeavesNoRowAfterItsRetentionAndARunningOneStays()
    {
        string ended = await StartJobAsync(MapKind.Upper, "a\n");
        string running = await StartJobAsync(MapKind.Upper, "b\n");
        await Api.CancelJobAsync(ended);
        await SweepAsync(TimeSpan.Zero);
        Assert.Equal(2, (await Api.ListJobsAsync()).Length);

        await SweepAsync(BeyondRetention);
        Assert.Equal(running, Assert.Single(await Api.ListJobsAsync()).Id);
        Assert.Equal(0, await CountRowsAsync($"job-{ended}"));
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

        await SweepAsync(BeyondRetention);
        Assert.True(await HoldsAsync(named));
        Assert.True(await HoldsAsync(ofJob));
        Assert.False(await HoldsAsync(orphan));
        Assert.Equal(0, await CountRowsAsync(Entities.PartId(orphan)));

        await Api.CancelJobAsync(job.Id);
        await SweepAsync(2 * BeyondRetention);
        Assert.True(await HoldsAsync(named));
        Assert.False(await HoldsAsync(ofJob));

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
            await Database.ExecuteAsync("UPDATE mtc_uses SET used = 0");

            // The delay varies, so that the push meets the sweep at different steps.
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

        // Of the 622 events, the snapshot at 600 leaves those from 400 on. Event 400 stays only as a mark of deletion.
        const int Events = 223;
        const int Snapshots = 1;
        const int RequestAndBatches = 1 + 620;
        await UntilAsync(async () => await CountRowsAsync($"job-{job}") == Events + Snapshots + RequestAndBatches);
        await CrashEntitiesAsync();
        Assert.Equal(620, (await Api.GetJobAsync(job)).QueuedTasks);
    }

    [Fact]
    public void AWorkerDeletesOnlyItsOldCopies()
    {
        string usedPart = Checksum.Of([1]);
        string unusedPart = Checksum.Of([2]);
        foreach (string name in new[] { usedPart, unusedPart, "notes" })
        {
            File.SetLastWriteTimeUtc(Folder.Write(name, "x"), DateTime.UtcNow - BeyondRetention);
        }

        var cache = new PartCache(Folder.Root, Entities);
        cache.NoteUse([new ModelPart("used", 2, usedPart)]);
        cache.DeleteUnused(JobServices.DefaultRetention);

        Assert.True(File.Exists(Folder[usedPart]));
        Assert.False(File.Exists(Folder[unusedPart]));
        Assert.True(File.Exists(Folder["notes"]));
    }

    [Fact]
    public void AskingForAFinishedJobAgainRenewsItsRetention()
    {
        JobState job = new JobState("j")
            .Apply(new JobCreated { Definition = new() })
            .Apply(new PhaseChanged { Phase = JobPhase.Finished, UnixSeconds = 10 });
        var expire = new RemoveJob { IdleBeforeUnixSeconds = 15 };
        Assert.IsType<JobRemoved>(job.Decide(expire).Event);

        JobState askedAgain = job.After(job.Decide(new CreateJob { UnixSeconds = 20 }));
        Assert.Equal(Decision.Nothing, askedAgain.Decide(expire));
    }

    [Fact]
    public void AnotherReleaseDoesNotFindTheJob() =>
        Assert.NotEqual(
            JobIds.Of("translate", "v", [], "key"),
            JobIds.Of("translate", "v", [], "key", release: "0.0.1")
        );

    /// <summary>Sweeps as if that much time had passed.</summary>
    private Task SweepAsync(TimeSpan later) =>
        RetentionSweeper.SweepAsync(Services, Store, DateTimeOffset.UtcNow + later);

    private async Task<bool> HoldsAsync(string hash) =>
        (await Entities.Part(hash).AskAsync<PartInfo>(new GetPart())).Chunks > 0;

    /// <summary>Pushes a model whose one part is a line with the model's name, and returns the part's hash.</summary>
    private async Task<string> PushAsync(string name)
    {
        string hash = Checksum.OfFile(Folder.Write(name, name));
        if (!(await Api.GetPartStatusAsync(hash)).Stored)
        {
            await Api.PutPartAsync(hash, () => File.OpenRead(Folder[name]));
        }

        ModelManifest manifest = Manifest with { Parts = [new ModelPart("part", name.Length + 1, hash)] };
        await Api.PublishModelAsync(name, manifest.ToBytes());
        return hash;
    }

    private async Task<int> CountRowsAsync(string owner)
    {
        const string Query = """
            SELECT 1 FROM mtc_chunks WHERE owner = @p0
            UNION ALL SELECT 1 FROM journal WHERE persistence_id = @p0
            UNION ALL SELECT 1 FROM snapshot WHERE persistence_id = @p0
            """;
        List<int> rows = await Database.QueryAsync(row => row.GetInt32(0), Query, owner);
        return rows.Count;
    }
}
