using System.CommandLine;
using Cluster.Node.Api;

namespace Cluster.Node.Cli;

/// <summary><c>mtc status</c>.</summary>
internal static class StatusCommand
{
    public static Command Create() =>
        ClusterCall.WithOptions(ClusterCall.Create("status", "Show a cluster's nodes and its queue.", RunAsync));

    private static async Task RunAsync(ClusterCall call)
    {
        ClusterInfo status = await call.Cluster.GetStatusAsync();
        call.Print(
            status,
            ApiJson.Default.ClusterInfo,
            [
                ["ADDRESS", "ROLES", "STATUS", "THREADS", "TASKS DONE"],
                .. status.Members.Select(member =>
                    new[]
                    {
                        member.Address,
                        string.Join(',', member.Roles),
                        member.Status,
                        $"{member.Threads}",
                        $"{member.TasksDone}",
                    }
                ),
                [$"Queued tasks: {status.QueuedTasks}"],
            ]
        );
    }
}
