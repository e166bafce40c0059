using Akka.Actor;
using Akka.Cluster;
using Cluster.Messages;
using Cluster.Node.Api;
using Cluster.Node.Networking;
using Cluster.Node.Storage;
using Cluster.Node.Workers;

namespace Cluster.Node.Hosting;

/// <summary>
/// Finds the worker actors of a cluster's nodes, to which a core node speaks directly for two things: short requests
/// that somebody is waiting for, and the status of the nodes. The tasks of jobs do not pass here, since workers pull
/// those from the coordinators.
/// </summary>
internal sealed class WorkerDirectory(ActorSystem system, ClusterView view)
{
    private const int MostAttempts = 3;

    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan StatusTimeout = TimeSpan.FromSeconds(2);

    private uint _requestsSent;

    /// <summary>
    /// Has a worker answer a request. Workers take turns, and a request that a lost one had is given to the next as
    /// soon as the cluster notices the loss.
    /// </summary>
    public async Task<QuickAnswer> AskAnyAsync(QuickRequest request)
    {
        var refusal = new Refusal
        {
            Kind = RefusalKind.Unavailable,
            Message = "The cluster has no worker that answers. Add one with `mtc node --role worker --join HOST:PORT`.",
        };
        for (int attempt = 0; attempt < MostAttempts && refusal.Kind == RefusalKind.Unavailable; attempt++)
        {
            Member[] workers = [.. AvailableWorkers(view.Current)];
            if (workers.Length == 0)
            {
                break;
            }

            Member worker = workers[Interlocked.Increment(ref _requestsSent) % workers.Length];
            object? reply = await AskWhileAvailableAsync(worker, request);
            if (reply is QuickAnswer answer)
            {
                return answer;
            }

            if (reply is Refusal refused)
            {
                refusal = refused;
            }
        }

        throw new RefusedException(refusal.Kind, refusal.Message);
    }

    /// <summary>Describes every node, with what its worker has done.</summary>
    public Task<MemberInfo[]> DescribeMembersAsync()
    {
        ClusterSnapshot cluster = view.Current;
        return Task.WhenAll(cluster.Members.Select(member => DescribeAsync(member, cluster.IsReachable(member))));
    }

    /// <summary>
    /// A node is "weakly up" when it was let in while another was unreachable. It works like any other.
    /// </summary>
    private static bool IsUp(Member member) => member.Status is MemberStatus.Up or MemberStatus.WeaklyUp;

    private static IEnumerable<Member> AvailableWorkers(ClusterSnapshot cluster) =>
        cluster.Reachable.Where(member => member.HasRole(NodeRoles.Worker) && IsUp(member));

    private static string StatusName(Member member, bool isReachable)
    {
        if (!isReachable)
        {
            return "unreachable";
        }

        return IsUp(member) ? "up" : member.Status.ToString().ToLowerInvariant();
    }

    private ActorSelection WorkerOf(Member member) =>
        system.ActorSelection(new RootActorPath(member.Address) / "user" / Worker.ActorName);

    /// <summary>The worker's reply, or null if it is lost or does not answer in time.</summary>
    private async Task<object?> AskWhileAvailableAsync(Member worker, QuickRequest request)
    {
        Task<object> reply = WorkerOf(worker).Ask<object>(request, AnswerTimeout);
        while (!reply.IsCompleted)
        {
            ClusterSnapshot cluster = view.Current;
            if (!AvailableWorkers(cluster).Any(member => member.UniqueAddress == worker.UniqueAddress))
            {
                break;
            }

            await Task.WhenAny(reply, cluster.Outdated);
        }

        return reply.IsCompletedSuccessfully ? await reply : null;
    }

    private async Task<MemberInfo> DescribeAsync(Member member, bool isReachable)
    {
        var work = new WorkerStatus();
        if (isReachable && member.HasRole(NodeRoles.Worker))
        {
            try
            {
                work = await WorkerOf(member).Ask<WorkerStatus>(new GetWorkerStatus(), StatusTimeout);
            }
            catch (AskTimeoutException)
            {
                // A node that is still joining may not have started its worker. Any other should have answered.
                isReachable = member.Status == MemberStatus.Joining;
            }
        }

        return new MemberInfo(
            NodeAddress.Of(member.Address).ToString(),
            Roles: [.. NodeRoles.All.Where(member.HasRole)],
            StatusName(member, isReachable),
            work.TasksDone,
            work.Threads,
            work.WordsDone
        );
    }
}
