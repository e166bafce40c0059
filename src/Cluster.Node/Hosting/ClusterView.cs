using Akka.Actor;
using Akka.Cluster;
using AkkaCluster = Akka.Cluster.Cluster;

namespace Cluster.Node.Hosting;

/// <summary>
/// Lets code outside actors read the cluster's membership and await its changes. An actor subscribes to Akka's cluster
/// events, and publishes a new <see cref="ClusterSnapshot"/> after each. There are no members before the node has
/// joined, and none after its actor system has stopped.
/// </summary>
internal sealed class ClusterView
{
    // Only the listener writes these.
    private TaskCompletionSource _outdated = NewSignal();
    private volatile ClusterSnapshot _current;

    public ClusterView(ActorSystem system)
    {
        _current = new ClusterSnapshot([], [], _outdated.Task);
        system.ActorOf(Props.Create<Listener>(this), "cluster-view");
    }

    public ClusterSnapshot Current => _current;

    /// <summary>Returns true as soon as a snapshot meets the condition, or false when the time is up.</summary>
    public async Task<bool> WaitUntilAsync(
        Func<ClusterSnapshot, bool> condition,
        TimeSpan timeout,
        CancellationToken cancellation
    )
    {
        Task timeIsUp = Task.Delay(timeout, cancellation);
        while (true)
        {
            ClusterSnapshot snapshot = Current;
            if (condition(snapshot))
            {
                return true;
            }

            if (timeIsUp.IsCompleted)
            {
                cancellation.ThrowIfCancellationRequested();
                return false;
            }

            await Task.WhenAny(snapshot.Outdated, timeIsUp);
        }
    }

    /// <summary>Those who wait for it go on in the thread pool, and not on the listener's thread.</summary>
    private static TaskCompletionSource NewSignal() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private void Publish(IReadOnlyCollection<Member> members, IReadOnlyCollection<Member> unreachable)
    {
        TaskCompletionSource previous = _outdated;
        _outdated = NewSignal();
        _current = new ClusterSnapshot(members, unreachable, _outdated.Task);
        previous.SetResult();
    }

    /// <summary>
    /// Answers each event by asking for the whole state. One change comes as several events, and applying them one by
    /// one would show states that never were: a worker could see itself as a member before it saw any core node.
    /// </summary>
    private sealed class Listener : ReceiveActor
    {
        private readonly AkkaCluster _cluster = AkkaCluster.Get(Context.System);
        private readonly ClusterView _view;

        public Listener(ClusterView view)
        {
            _view = view;
            Receive<ClusterEvent.CurrentClusterState>(state => view.Publish(state.Members, state.Unreachable));
            Receive<ClusterEvent.ClusterShuttingDown>(_ => Context.Stop(Self));
            Receive<ClusterEvent.IClusterDomainEvent>(_ => _cluster.SendCurrentClusterState(Self));
        }

        protected override void PreStart() =>
            _cluster.Subscribe(
                Self,
                ClusterEvent.InitialStateAsSnapshot,
                typeof(ClusterEvent.IMemberEvent),
                typeof(ClusterEvent.IReachabilityEvent),
                typeof(ClusterEvent.ClusterShuttingDown)
            );

        protected override void PostStop()
        {
            _view.Publish([], []);
            _cluster.Unsubscribe(Self);
        }
    }
}
