using Cluster.Messages;
using Cluster.Node.Storage;

namespace Cluster.Node.Api;

/// <summary>How much work the whole cluster has. Queued tasks include those that are running.</summary>
internal sealed record ClusterLoad(long QueuedTasks, int RunningJobs);

/// <summary>Describes the cluster as a whole, for <c>mtc status</c> and for the metrics.</summary>
internal sealed class StatusService(Entities entities, Func<Task<MemberInfo[]>> describeMembers)
{
    public async Task<ClusterInfo> GetStatusAsync()
    {
        MemberInfo[] members = await describeMembers();
        ClusterLoad load = await GetLoadAsync();
        return new ClusterInfo(members, load.QueuedTasks);
    }

    public async Task<ClusterLoad> GetLoadAsync()
    {
        CatalogPage catalog = await entities.Catalog.AskAsync<CatalogPage>(new GetCatalog());
        int runningJobs = catalog.Jobs.Count(job => job.Phase == JobPhase.Running);
        return new ClusterLoad(catalog.QueuedTasks, runningJobs);
    }
}
