using Cluster.Node.Api;

namespace Cluster.Node.Cli;

/// <summary><c>mtc status</c>: lists a cluster's nodes, and says how many tasks are waiting for a worker.</summary>
internal sealed class StatusCommand : ClusterCommand
{
    public StatusCommand()
        : base("status", "Show a cluster's nodes and its queue.")
    {
        SetAction((call, cancellation) => ConnectAndRunAsync(call, ShowStatusAsync, cancellation));
    }

    private static async Task ShowStatusAsync(ClusterCall call)
    {
        ClusterInfo status = await call.Cluster.GetStatusAsync();
        var table = new ColumnTable("ADDRESS", "ROLES", "STATUS", "THREADS", "TASKS DONE");
        foreach (var member in status.Members)
        {
            string roles = string.Join(',', member.Roles);
            table.AddRow(member.Address, roles, member.Status, $"{member.Threads}", $"{member.TasksDone}");
        }

        table.AddRow($"Queued tasks: {status.QueuedTasks}");
        call.Print(status, ApiJson.Default.ClusterInfo, table);
    }
}
