using System.Collections.Concurrent;
using Cluster.Engine.Models;
using Cluster.Engine.Translating;
using Cluster.Messages;
using Cluster.Node.Jobs;
using Cluster.Node.Storage;

namespace Cluster.Node.Workers;

/// <summary>A stage whose tasks are ready to run on this worker.</summary>
/// <param name="KindName">The <see cref="IJobKind.Name"/> of its job.</param>
/// <param name="Function">Runs any of its tasks.</param>
internal sealed record LoadedStage(string KindName, TaskFunction Function);

/// <summary>
/// Fetches what one job's tasks have in common, each thing once however many tasks ask at the same time: the job's
/// request and model, each stage's shared input, and each gathered value. What fails to load is tried again for the
/// next task. Thread-safe.
/// </summary>
internal sealed class StageLoader(Entity coordinator, WorkerResources worker) : IDisposable
{
    private readonly Lock _lock = new();
    private readonly TaskCompletionSource _ready = new();
    private readonly ConcurrentDictionary<int, byte[]> _gathered = [];
    private Task<StartedJob>? _job;
    private Task<LoadedStage>? _stage;
    private int _stageNumber;
    private OpenModels.Handle? _model;

    /// <summary>Completes when the job's model is open.</summary>
    public Task Ready => _ready.Task;

    /// <summary>The parts of the job's model, once it is known.</summary>
    public IReadOnlyList<ModelPart> Parts { get; private set; } = [];

    /// <summary>The stage of a leased task. Only the stage that was last asked for is kept.</summary>
    public Task<LoadedStage> GetAsync(TaskLease lease)
    {
        lock (_lock)
        {
            if (_job is null || _job.IsFaulted)
            {
                _job = StartJobAsync();
            }

            if (_stage is null || _stage.IsFaulted || _stageNumber != lease.Task.Id.Stage)
            {
                _stageNumber = lease.Task.Id.Stage;
                _stage = LoadStageAsync(_job, _stageNumber, lease.Gathered);
            }

            return _stage;
        }
    }

    public void Dispose() => _model?.Dispose();

    private async Task<StartedJob> StartJobAsync()
    {
        JobDefinition definition = await coordinator.AskAsync<JobDefinition>(new GetDefinition(), worker.Stopping);
        IJobKind kind = worker.Services.Kind(definition.Kind);
        byte[] request = await ReadAsync(JobData.RequestName);
        IJobRunner runner = await kind.StartAsync(request, () => OpenModelAsync(definition));
        return new StartedJob(kind.Name, runner);
    }

    private Task<Translator> OpenModelAsync(JobDefinition definition)
    {
        // An earlier start may have failed after it opened the model.
        _model?.Dispose();
        _model = null;

        ModelManifest manifest = ModelManifest.Parse(definition.Manifest.Memory, definition.ModelName);
        Parts = manifest.Parts;
        _model = worker.Models.Open(manifest);
        return _model.Opened;
    }

    private async Task<LoadedStage> LoadStageAsync(Task<StartedJob> starting, int stage, int gatheredCount)
    {
        StartedJob job = await starting;
        _ready.TrySetResult();
        if (stage == JobStages.OfLines)
        {
            return new LoadedStage(job.KindName, job.Runner.Load(shared: [], gathered: []));
        }

        byte[] shared = await ReadAsync(JobData.SharedName(stage));
        byte[][] gathered = new byte[gatheredCount][];
        for (int index = 0; index < gatheredCount; index++)
        {
            gathered[index] = await GetGatheredAsync(index);
        }

        // Unpacking a stage's input is the engine's work, and may take as long as a task.
        TaskFunction function = await worker.Threads.RunAsync(
            () => job.Runner.Load(shared, gathered),
            urgent: false,
            worker.Stopping
        );
        return new LoadedStage(job.KindName, function);
    }

    private async Task<byte[]> GetGatheredAsync(int index)
    {
        if (!_gathered.TryGetValue(index, out byte[]? value))
        {
            value = await ReadAsync(JobData.GatheredName(index));
            _gathered[index] = value;
        }

        return value;
    }

    private Task<byte[]> ReadAsync(string name) => coordinator.ReadAsync(name, worker.Stopping);

    private sealed record StartedJob(string KindName, IJobRunner Runner);
}
