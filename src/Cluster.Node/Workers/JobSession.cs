using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;
using Cluster.Engine;
using Cluster.Engine.Models;
using Cluster.Messages;
using Cluster.Node.Jobs;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Workers;

/// <summary>
/// One worker's part in one job: it fetches the request and the model once, and what a stage shares once a stage, then
/// takes each leased task from its input to its acknowledged result. Dispose it only when no task is running.
/// </summary>
internal sealed class JobSession(
    string job,
    string worker,
    JobServices services,
    OpenModels models,
    DecodingThreads threads,
    CancellationToken stopping
) : IDisposable
{
    // A request of a few lines has somebody waiting for it.
    private const int UrgentBytes = 4 << 10;

    private readonly Entity _coordinator = services.Entities.Job(job);
    private readonly Lock _gate = new();
    private readonly TaskCompletionSource _ready = new();
    private readonly ConcurrentDictionary<int, byte[]> _gathered = [];
    private Task<IJobRunner>? _runner;
    private (int Stage, Task<TaskFunction>? Function) _stage;
    private OpenModels.Use? _model;

    /// <summary>Completes when the model is open, so that further tasks would not just sit and wait for it.</summary>
    public Task Ready => _ready.Task;

    /// <summary>The parts of the job's model, once it is known.</summary>
    public IReadOnlyList<ModelPart> Parts { get; private set; } = [];

    /// <summary>True if the result was delivered, false if a failure was. An exception means that the task is not to blame.</summary>
    public async Task<bool> RunAsync(TaskLease lease)
    {
        try
        {
            TaskFunction function = await FunctionAsync(lease.Task.Id.Stage, lease.Gathered);
            byte[] batch = lease.Task.Input.Length > 0 ? await ReadAsync(lease.Task.Input) : [];
            (byte[]? result, string error) = await threads.RunAsync(
                () => Run(function, lease, batch),
                urgent: batch.Length is > 0 and <= UrgentBytes,
                stopping
            );
            await (
                result is null
                    ? AskAsync(
                        new FailTask
                        {
                            Worker = worker,
                            Task = lease.Task.Id,
                            Error = error,
                        }
                    )
                    : DeliverAsync(lease, result)
            );
            return result is not null;
        }
        catch (Exception e) when (DoomsJob(e) && !stopping.IsCancellationRequested)
        {
            await AskAsync(new FailJob { Error = Shorten(e.Message) });
            return false;
        }
    }

    public void Dispose() => _model?.Dispose();

    /// <summary>Another worker, or this one later, may get past a full disk or a coordinator that moved. Nobody gets past the rest.</summary>
    private static bool DoomsJob(Exception e) =>
        e
            is not (
                IOException
                or UnauthorizedAccessException
                or OutOfMemoryException
                or OperationCanceledException
                or RefusedException { Kind: RefusalKind.Unavailable or RefusalKind.Conflict }
            );

    private (byte[]? Result, string Error) Run(TaskFunction function, TaskLease lease, byte[] batch)
    {
        try
        {
            JobTask task = lease.Task;
            string[] lines =
                batch.Length == 0
                    ? []
                    : Encoding
                        .UTF8.GetString(batch)
                        .Split('\n')
                        .AsSpan((int)(task.Id.First - task.InputFirst), task.Id.Count)
                        .ToArray();
            long started = Stopwatch.GetTimestamp();
            byte[] result = function(lease, lines);
            services.Metrics.Ran(lines, Stopwatch.GetElapsedTime(started));
            return result.Length <= Limits.ResultBytes
                ? (result, "")
                : (null, $"Its result is over {Limits.ResultBytes >> 20} MiB.");
        }
        catch (Exception e) when (e is not (MtcException or RefusedException or OperationCanceledException))
        {
            return (null, Shorten($"{e.GetType().Name}: {e.Message}"));
        }
    }

    private static string Shorten(string error) => error[..Math.Min(error.Length, 2 * Limits.ErrorLength)];

    private Task<TaskFunction> FunctionAsync(int stage, int gathered)
    {
        lock (_gate)
        {
            if (_runner is null or { IsFaulted: true })
            {
                _runner = StartAsync();
            }

            if (_stage.Stage != stage || _stage.Function is null or { IsFaulted: true })
            {
                _stage = (stage, LoadAsync(_runner, stage, gathered));
            }

            return _stage.Function!;
        }
    }

    private async Task<IJobRunner> StartAsync()
    {
        JobDefinition definition = await _coordinator.AskAsync<JobDefinition>(new GetDefinition(), stopping);
        return await services
            .Kind(definition.Kind)
            .StartAsync(await ReadAsync(JobData.RequestName), () =>
            {
                _model?.Dispose();
                _model = null;
                ModelManifest manifest = ModelManifest.Parse(definition.Manifest.Memory, definition.ModelName);
                Parts = manifest.Parts;
                _model = models.Open(manifest);
                return _model.Opened;
            });
    }

    private async Task<TaskFunction> LoadAsync(Task<IJobRunner> starting, int stage, int gathered)
    {
        IJobRunner runner = await starting;
        _ready.TrySetResult();
        byte[] shared = stage > 0 ? await ReadAsync(JobData.SharedName(stage)) : [];
        byte[][] values = new byte[gathered][];
        for (int index = 0; index < gathered; index++)
        {
            values[index] = _gathered[index] = _gathered.GetValueOrDefault(index)
                ?? await ReadAsync(JobData.GatheredName(index));
        }

        return stage == 0
            ? runner.Load(shared, values)
            : await threads.RunAsync(() => runner.Load(shared, values), urgent: false, stopping);
    }

    private Task<byte[]> ReadAsync(string name) => _coordinator.ReadAsync(name, stopping);

    private async Task DeliverAsync(TaskLease lease, byte[] result)
    {
        for (int position = 0; position < Chunks.Count(result.Length); position++)
        {
            Chunk chunk = Chunks.Cut(result, position);
            await AskAsync(
                new PutResult
                {
                    Worker = worker,
                    Task = lease.Task.Id,
                    Position = position,
                    Data = chunk.Data,
                    Last = chunk.Last,
                    Copied = lease.Copy,
                }
            );
        }
    }

    private Task<Ack> AskAsync(IMessage message) => _coordinator.AskAsync<Ack>(message, stopping);
}
