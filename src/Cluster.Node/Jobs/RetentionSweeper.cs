using Akka.Actor;
using Akka.Event;
using Cluster.Engine.Models;
using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>
/// Sweeps the database now and then. A sweep removes the jobs that ended longer ago than the retention, notes a use of
/// every part that a name or a job still refers to, and then purges whatever has had no use within the retention. Every
/// core node sweeps. That is harmless, because each entity decides for itself whether it may be deleted.
/// </summary>
/// <remarks>
/// A sweep that fails deletes nothing more, is logged, and the next one starts again from the beginning. The actor has
/// no children and no state, so a restart would only reset its timer.
/// </remarks>
internal sealed class RetentionSweeper : ReceiveActor, IWithTimers
{
    private readonly ILoggingAdapter _log = Context.GetLogger();
    private readonly JobServices _services;
    private readonly ChunkStore _store;

    public RetentionSweeper(JobServices services, ChunkStore store)
    {
        _services = services;
        _store = store;
        ReceiveAsync<Sweep>(_ => OnSweepAsync());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public static async Task SweepAsync(JobServices services, ChunkStore store, DateTimeOffset now)
    {
        Entities entities = services.Entities;
        long unixNow = now.ToUnixTimeSeconds();
        long cutoff = (now - services.Retention).ToUnixTimeSeconds();
        await RemoveExpiredJobsAsync(entities, cutoff);

        // A version passes from a name to a job and never back. So reading the names first cannot miss one in transit.
        List<ByteString> manifests = await ManifestsOfNamesAsync(entities);
        manifests.AddRange(await ManifestsOfJobsAsync(entities, cutoff));
        await store.Uses.NoteAsync(manifests.SelectMany(PartHashesOf), unixNow);

        foreach (string unused in await store.Uses.UnusedAsync(cutoff, unixNow))
        {
            await entities.ById(unused).AskAsync<Ack>(new Purge { UsedBeforeUnixSeconds = cutoff });
        }
    }

    /// <summary>The hashes of the parts that a model.json names.</summary>
    public static IEnumerable<string> PartHashesOf(ByteString manifest) =>
        ModelManifest.Parse(manifest.Memory, ModelManifest.FileName).Parts.Select(part => part.Hash);

    protected override void PreStart() => ScheduleSweep(_services.FirstSweepDelay);

    /// <summary>The catalog lists only so many at a time, so it is asked until it names no new job.</summary>
    private static async Task RemoveExpiredJobsAsync(Entities entities, long cutoff)
    {
        HashSet<string> tried = [];
        while (true)
        {
            AgedJobs aged = await GetAgedJobsAsync(entities, cutoff);
            string[] untried = [.. aged.Expired.Except(tried)];
            if (untried.Length == 0)
            {
                return;
            }

            foreach (string job in untried)
            {
                tried.Add(job);

                // The job stays if it was asked for meanwhile. Either way the catalog hears how it stands.
                var remove = new RemoveJob { IdleBeforeUnixSeconds = cutoff };
                JobSummary summary = await entities.Job(job).AskAsync<JobSummary>(remove);
                await entities.Catalog.AskAsync<JobReported>(new ReportJob { Summary = summary });
            }
        }
    }

    private static async Task<List<ByteString>> ManifestsOfNamesAsync(Entities entities)
    {
        CatalogPage catalog = await entities.Catalog.AskAsync<CatalogPage>(new GetCatalog());
        List<ByteString> manifests = [];
        foreach (string name in catalog.ModelNames)
        {
            try
            {
                ModelVersion version = await entities.Model(name).AskAsync<ModelVersion>(new GetModel());
                manifests.Add(version.Manifest);
            }
            catch (RefusedException e) when (e.Kind == RefusalKind.NotFound)
            {
                // The catalog also lists names that have been removed.
            }
        }

        return manifests;
    }

    private static async Task<List<ByteString>> ManifestsOfJobsAsync(Entities entities, long cutoff)
    {
        AgedJobs aged = await GetAgedJobsAsync(entities, cutoff);
        List<ByteString> manifests = [];
        foreach (string job in aged.OneOfEachVersion)
        {
            JobDefinition definition = await entities.Job(job).AskAsync<JobDefinition>(new GetDefinition());
            manifests.Add(definition.Manifest);
        }

        return manifests;
    }

    private static Task<AgedJobs> GetAgedJobsAsync(Entities entities, long cutoff) =>
        entities.Catalog.AskAsync<AgedJobs>(new GetAgedJobs { IdleBeforeUnixSeconds = cutoff });

    private async Task OnSweepAsync()
    {
        try
        {
            await SweepAsync(_services, _store, DateTimeOffset.UtcNow);
        }
        catch (Exception e)
        {
            _log.Warning(
                FailureLogging.IfUnexpected(e),
                "Old jobs and models were not cleaned up this time: {0}",
                e.Message
            );
        }

        ScheduleSweep(_services.SweepInterval);
    }

    private void ScheduleSweep(TimeSpan delay) => Timers.StartSingleTimer(nameof(Sweep), new Sweep(), delay);

    private sealed class Sweep;
}
