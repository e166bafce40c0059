using System.Runtime.ExceptionServices;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Work;

/// <summary>The threads that long work may use and where it reports. Nothing here may change a result.</summary>
internal sealed record WorkContext
{
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Called from any thread.</summary>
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

    /// <summary>Like <see cref="For(int, Action{int})"/>, with scratch state made once for each thread. The first failure is rethrown as it is.</summary>
    public void For<TScratch>(int count, Func<TScratch> scratch, Action<int, TScratch> body)
    {
        int next = -1;
        ExceptionDispatchInfo? failure = null;

        // Threads of our own, because the pool adds threads slowly beyond the number of cores and a body may block.
        Thread[] helpers = new Thread[Math.Max(0, Math.Min(Threads, count) - 1)];
        foreach (ref Thread helper in helpers.AsSpan())
        {
            helper = new Thread(Work) { IsBackground = true };
            helper.Start();
        }

        Work();
        Array.ForEach(helpers, helper => helper.Join());
        failure?.Throw();

        void Work()
        {
            try
            {
                TScratch state = scratch();
                for (int index; failure is null && (index = Interlocked.Increment(ref next)) < count; )
                {
                    Cancellation.ThrowIfCancellationRequested();
                    body(index, state);
                }
            }
            catch (Exception e)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(e), null);
            }
        }
    }
}
