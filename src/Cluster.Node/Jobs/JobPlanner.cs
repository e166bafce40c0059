using System.Collections.Concurrent;
using Cluster.Engine.Models;
using Cluster.Engine.Work;
using Cluster.Messages;
using Cluster.Node.Owners;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>A stage that is ready to run, or with no <paramref name="Start"/> the end of the job.</summary>
internal sealed record PlannedStage(StageStarted? Start, byte[] Shared, IReadOnlyList<byte[]> Gathered)
{
    /// <summary>One of the values that workers read from the coordinator's memory.</summary>
    public byte[]? Find(string name) =>
        name == JobData.SharedName(Start?.Stage ?? 0)
            ? Shared
            : Gathered.Where((_, index) => name == JobData.GatheredName(index)).FirstOrDefault();
}

/// <summary>
/// Keeps a job's plan in step with its stored results. A new planner replays them all, which is how a planned job
/// recovers. It runs outside the coordinator's actor, one call at a time.
/// </summary>
internal sealed class JobPlanner(string job, JobDefinition definition, IJobKind kind, JobData data, Entities entities)
{
    private readonly ConcurrentDictionary<(int Stage, long Task), byte[]> _fresh = [];
    private IJobPlan? _plan;
    private int _stage = 1;

    /// <summary>Keeps a stored result at hand, because workers would be idle while it was read back. Safe beside other calls.</summary>
    public void Remember(TaskId task, byte[] result) => _fresh[(task.Stage, task.First)] = result;

    /// <summary>Every stage before <paramref name="stage"/> must have all its results.</summary>
    public async Task<PlannedStage> ReachAsync(int stage)
    {
        _plan ??= kind.Plan(definition, await data.ReadAsync(JobData.RequestName));
        for (; _stage < stage; _stage++)
        {
            var results = new List<byte[]>();
            for (int task = 0; task < _plan.TaskCount; task++)
            {
                results.Add(
                    _fresh.TryRemove((_stage, task), out byte[]? result)
                        ? result
                        : (await data.ReadResultAsync(_stage, task)).Data.ToByteArray()
                );
            }

            _plan.Advance(results);
        }

        if (_plan.Outcome is ModelManifest outcome)
        {
            await Task.WhenAll(_plan.NewParts.Select(part => data.WritePartAsync(entities, part)));
            await data.WriteAsync(JobData.OutcomeName, outcome.ToBytes());
            await PublishAsync(entities, job, definition, outcome.ToBytes());
            return new PlannedStage(null, [], []);
        }

        WorkProgress progress = _plan.Progress;
        var start = new StageStarted
        {
            Stage = stage,
            Tasks = _plan.TaskCount,
            Progress = new()
            {
                Name = progress.Stage,
                Done = progress.Done,
                Total = progress.Total,
                Unit = progress.Unit,
                Scores = { progress.Scores ?? [] },
            },
        };
        return new PlannedStage(start, _plan.Shared, [.. _plan.Gathered]);
    }

    /// <summary>Makes a job's outcome the next version of the model that it started from.</summary>
    public static Task PublishAsync(Entities entities, string job, JobDefinition definition, byte[] outcome)
    {
        var origin = new TuningOrigin
        {
            Job = job,
            BaseVersion = ModelState.VersionOf(definition.Manifest),
            RequestHash = definition.RequestHash,
        };
        var version = new ModelVersion
        {
            Manifest = ByteString.CopyFrom(outcome),
            Origin = origin,
            Taught = definition.Kind == LearningKind.Name,
        };
        return entities.Model(definition.ModelName).AskAsync<ModelVersion>(new PublishModel { Version = version });
    }
}
