using Akka.Event;
using Cluster.Engine;
using Cluster.Engine.Models;
using Cluster.Engine.Translating;
using Cluster.Messages;
using Cluster.Node.Jobs;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Workers;

/// <summary>
/// Serves short requests that somebody is waiting for, such as those of the web page. They are no jobs, and nothing of
/// them is stored. Even one task of a bulk job is too long to wait for, so the service has threads of its own, which
/// the operating system runs beside those of the jobs. Thread-safe.
/// </summary>
internal sealed class QuickService(WorkerResources worker) : IDisposable
{
    /// <summary>Beyond this many unanswered requests for each thread, further ones are refused.</summary>
    public const int WaitingPerThread = 64;

    private readonly DecodingThreads _threads = new(worker.Threads.Count);
    private int _unanswered;

    /// <summary>Returns a <see cref="QuickAnswer"/> or a <see cref="Refusal"/>, and never throws.</summary>
    public async Task<IMessage> AnswerAsync(QuickRequest request)
    {
        int unanswered = Interlocked.Increment(ref _unanswered);
        try
        {
            return unanswered > WaitingPerThread * _threads.Count ? RefuseAsBusy() : await RunAsync(request);
        }
        catch (Exception e)
        {
            if (FailureLogging.IfUnexpected(e) is { } unexpected)
            {
                worker.Log.Warning(unexpected, "A short request failed.");
            }

            return ToRefusal(e);
        }
        finally
        {
            Interlocked.Decrement(ref _unanswered);
        }
    }

    public void Dispose() => _threads.Dispose();

    private static Refusal RefuseAsBusy() =>
        new()
        {
            Kind = RefusalKind.Busy,
            Message =
                $"A worker holds {WaitingPerThread} short requests for each thread. "
                + "Try again shortly, or add a worker.",
        };

    private static Refusal ToRefusal(Exception failure) =>
        failure switch
        {
            RefusedException => RefusedException.ToReply(failure),
            MtcException => new Refusal { Kind = RefusalKind.Invalid, Message = failure.Message },
            _ => new Refusal { Kind = RefusalKind.Unavailable, Message = failure.Message },
        };

    private async Task<QuickAnswer> RunAsync(QuickRequest request)
    {
        ModelManifest manifest = ModelManifest.Parse(request.Manifest.Memory, ModelManifest.FileName);
        using OpenModels.Handle model = worker.Models.Open(manifest);
        Translator translator = await model.Opened;
        return await _threads.RunAsync(
            () => QuickAnswers.Make(request, translator, worker.Services.Metrics),
            urgent: request.Lines.Count == 1,
            worker.Stopping
        );
    }
}
