using Akka.Actor;
using Akka.Event;
using Cluster.Engine.Models;
using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>
/// Deletes the jobs that ended, and the parts that no name or job has used, longer ago than the retention. Each sweep
/// notes a use of every part that is still referred to. Every core node sweeps, which is harmless because the entities
/// have the last word. A sweep that fails deletes nothing more, and the next one starts again.
/// </summary>
internal sealed class Retention : ReceiveActor, IWithTimers
{
    private readonly TimeSpan _interval;

    public Retention(JobServices services, ChunkStore store)
    {
        _interval = services.SweepInterval;
        ILoggingAdapter log = Context.GetLogger();
        ReceiveAsync<Sweep>(async sweep =>
        {
            try
            {
                await SweepAsync(services, store, DateTimeOffset.UtcNow);
            }
            catch (Exception e)
            {
                log.Warning("Old jobs and models were not cleaned up this time: {0}", e.Message);
            }

            Timers.StartSingleTimer(nameof(Sweep), sweep, _interval);
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public static async Task SweepAsync(JobServices services, ChunkStore store, DateTimeOffset now)
    {
        Entities entities = services.Entities;
        long before = (now - services.Retention).ToUnixTimeSeconds();
        var aged = new GetAgedJobs { IdleBeforeUnixSeconds = before };
        for (
            var asked = new HashSet<string>();
            (await entities.Catalog.AskAsync<AgedJobs>(aged)).Expired.Where(asked.Add).ToList() is [_, ..] expired;

        )
        {
            foreach (string job in expired)
            {
                JobSummary after = await entities
                    .Job(job)
                    .AskAsync<JobSummary>(new RemoveJob { IdleBeforeUnixSeconds = before });
                await entities.Catalog.AskAsync<JobReported>(new ReportJob { Summary = after });
            }
        }

        // Names come before jobs, because a version passes from a name to a job and never back.
        List<ByteString> manifests = await NamedManifestsAsync(entities);
        foreach (string job in (await entities.Catalog.AskAsync<AgedJobs>(aged)).OneOfEachVersion)
        {
            manifests.Add((await entities.Job(job).AskAsync<JobDefinition>(new GetDefinition())).Manifest);
        }

        await store.Uses.NoteAsync(manifests.SelectMany(PartsOf), now.ToUnixTimeSeconds());
        foreach (string owner in await store.Uses.UnusedAsync(before, now.ToUnixTimeSeconds()))
        {
            await entities.ById(owner).AskAsync<Ack>(new Purge { UsedBeforeUnixSeconds = before });
        }
    }

    public static IEnumerable<string> PartsOf(ByteString manifest) =>
        ModelManifest.Parse(manifest.Memory, ModelManifest.FileName).Parts.Select(part => part.Hash);

    // The first sweep comes soon, so that nodes which never run for long still clean up.
    protected override void PreStart() => Timers.StartSingleTimer(nameof(Sweep), new Sweep(), _interval / 10);

    private static async Task<List<ByteString>> NamedManifestsAsync(Entities entities)
    {
        var manifests = new List<ByteString>();
        foreach (string name in (await entities.Catalog.AskAsync<CatalogPage>(new GetCatalog())).ModelNames)
        {
            try
            {
                manifests.Add((await entities.Model(name).AskAsync<ModelVersion>(new GetModel())).Manifest);
            }
            catch (RefusedException e) when (e.Kind == RefusalKind.NotFound)
            {
                // The name was removed.
            }
        }

        return manifests;
    }

    private sealed class Sweep;
}
