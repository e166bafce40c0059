using Akka.Actor;
using Cluster.Messages;
using Google.Protobuf;

namespace Cluster.Node.Jobs;

/// <summary>
/// The clients that long-poll one job. A client that already knows the job's latest progress is not answered until
/// there is more, or until a few ticks have passed. Only the job's <see cref="JobCoordinator"/> calls this.
/// </summary>
/// <param name="describeJob">Makes the answer: the job's summary, or a refusal if the job is gone.</param>
internal sealed class JobWatchers(Func<IMessage> describeJob)
{
    // A client must have its answer before its own request times out.
    private const int LongestWaitTicks = 2;

    private readonly Queue<Watcher> _longestWaitingFirst = [];
    private long _ticks;

    /// <summary>The revision of the latest event that is worth waking a client for.</summary>
    private long _progressRevision;

    /// <summary>A snapshot does not say which event was the last to show progress, so the latest counts.</summary>
    public void Recover(long revision) => _progressRevision = revision;

    public void NoteEvent(JobState job, IMessage change, long revision)
    {
        // A planned job's progress moves only from stage to stage.
        bool showsNoProgress = job.Definition.Planned && change is TasksCompleted;
        if (!showsNoProgress)
        {
            _progressRevision = revision;
        }
    }

    /// <summary>Keeps the client waiting if there is nothing new to tell it. Otherwise the caller answers.</summary>
    public bool TryHold(JobState job, long revision, GetJob get, IActorRef client)
    {
        bool isUpToDate = get.AfterRevision >= _progressRevision && get.AfterRevision <= revision;
        if (!get.HasAfterRevision || !isUpToDate || !job.Running)
        {
            return false;
        }

        _longestWaitingFirst.Enqueue(new Watcher(client, DueTick: _ticks + LongestWaitTicks));
        return true;
    }

    /// <summary>Answers every client if the event with this revision showed progress.</summary>
    public void AnswerIfProgressed(long revision)
    {
        if (revision == _progressRevision)
        {
            AnswerThoseDueBy(long.MaxValue);
        }
    }

    /// <summary>Answers the clients that have waited long enough.</summary>
    public void Tick()
    {
        _ticks++;
        AnswerThoseDueBy(_ticks);
    }

    private void AnswerThoseDueBy(long tick)
    {
        while (_longestWaitingFirst.TryPeek(out Watcher watcher) && watcher.DueTick <= tick)
        {
            _longestWaitingFirst.Dequeue();
            watcher.Client.Tell(describeJob());
        }
    }

    private readonly record struct Watcher(IActorRef Client, long DueTick);
}
