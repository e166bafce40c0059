using Akka.Cluster;

namespace Cluster.Node.Hosting;

/// <summary>The members of a cluster as one node saw them at one moment.</summary>
/// <param name="Members">In the order of their addresses, including those that are joining, leaving or down.</param>
/// <param name="Unreachable">The members whose heartbeats some node misses.</param>
/// <param name="Outdated">Completes when there is a newer snapshot.</param>
internal sealed record ClusterSnapshot(
    IReadOnlyCollection<Member> Members,
    IReadOnlyCollection<Member> Unreachable,
    Task Outdated
)
{
    public IEnumerable<Member> Reachable => Members.Where(IsReachable);

    public bool IsReachable(Member member) => !Unreachable.Contains(member);
}
