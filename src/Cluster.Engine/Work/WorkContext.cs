using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Work;

/// <summary>The threads that long work may use and where it reports. Nothing here may change a result.</summary>
internal sealed record WorkContext
{
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Receives how far the work has come, from any thread.</summary>
    public Action<WorkProgress> Progress { get; init; } = _ => { };

    /// <summary>Receives warnings and notes for the user, from any thread.</summary>
    public Action<string> Note { get; init; } = _ => { };

    /// <summary>Who reads the notes.</summary>
    public Audience Audience { get; init; } = Audience.CommandLine;

    public CancellationToken Cancellation { get; init; }

    /// <summary>Where large blocks go, if not on the managed heap.</summary>
    public IBlockArea? Area { get; init; }

    public Block<T> Allocate<T>(int length)
        where T : unmanaged => new(length, Area);

    /// <summary>Runs <paramref name="body"/> for each index, handing the indexes out in order.</summary>
    public void For(int count, Action<int> body) => For(count, () => 0, (index, _) => body(index));

    /// <summary>Runs independent steps side by side.</summary>
    public void Invoke(params Action[] steps) => For(steps.Length, index => steps[index]());

    /// <summary>
    /// Like <see cref="For(int, Action{int})"/>, with scratch state made once for each thread. The first failure is
    /// rethrown as it is.
    /// </summary>
    public void For<TScratch>(int count, Func<TScratch> scratch, Action<int, TScratch> body) =>
        new ParallelLoop<TScratch>(count, scratch, body, Cancellation).Run(Threads);
}
