using System.Diagnostics;
using Cluster.Engine;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Training.Teaching;
using Cluster.Messages;
using Cluster.Node.Jobs;
using Cluster.Node.Owners;
using Cluster.Node.Storage;

namespace Cluster.Node.Api;

internal sealed partial class Gateway
{
    private static readonly TimeSpan LearningPatience = TimeSpan.FromMinutes(30);

    public async Task<Change[]> ListChangesAsync(string model) =>
        [.. (await ReadLogAsync(ModelManifest.Parse(await GetManifestAsync(model), model))).Changes];

    public async Task<LearnedInfo> LearnAsync(string model, LearnRequest change)
    {
        byte[] request = LearningKind.ToRequest(change);
        for (var waited = Stopwatch.StartNew(); ; )
        {
            ModelVersion before = await ModelAsync(model);
            var definition = new JobDefinition
            {
                Kind = LearningKind.Name,
                ModelName = model,
                Manifest = before.Manifest,
                Planned = true,
            };
            JobSummary job = await StartAsync(definition, request, key: Guid.NewGuid().ToString());
            while (job.Phase == JobPhase.Running && waited.Elapsed < LearningPatience)
            {
                job = await AskAsync(job.Id, new GetJob { AfterRevision = job.Revision });
            }

            LearningResult? result =
                job.Phase == JobPhase.Finished
                    ? LearningResult.Parser.ParseFrom((await Data(job.Id).ReadResultAsync(1, 0)).Data)
                    : null;
            await RemoveJobAsync(job.Id);
            if (result is not null)
            {
                return new LearnedInfo(result.Change, ModelState.VersionOf(result.Manifest), [.. result.Report]);
            }

            // If another change got in first, this one is made again on top of it.
            if (job.Phase != JobPhase.Failed || (await ModelAsync(model)).Manifest == before.Manifest)
            {
                throw new MtcException(
                    job.Phase == JobPhase.Failed
                        ? job.Error
                        : "The change was not made, because its job was cancelled or found no worker. See `mtc status`, then make it again."
                );
            }
        }
    }

    /// <summary>Refuses a push that would drop what the model has learned here, of which no folder may have a copy.</summary>
    private async Task ProtectChangesAsync(string name, ModelManifest pushed)
    {
        if (await FindModelAsync(name) is { Taught: true } current)
        {
            (ChangeLog learned, ChangeLog kept) = (
                await ReadLogAsync(ModelManifest.Parse(current.Manifest.Memory, name)),
                await ReadLogAsync(pushed)
            );
            if (learned.Changes.Count(change => !kept.Changes.Any(change.HasSameContent)) is > 0 and int lost)
            {
                throw new RefusedException(
                    RefusalKind.Conflict,
                    $"The cluster's '{name}' has learned {Change.Counted(lost, "change")} that this model lacks. "
                        + "Fetch them with `mtc model pull` and train in that folder, or give them up with `mtc model remove`."
                );
            }
        }
    }

    private async Task<ChangeLog> ReadLogAsync(ModelManifest model)
    {
        if (model.Find(LearnedParts.Log) is not { } log)
        {
            return ChangeLog.Empty;
        }

        await using FileStream copy = Scratch.Named(scratchFolder);
        await CopyPartAsync(log.Hash, copy);
        return ChangeLog.Read(copy.Name);
    }
}
