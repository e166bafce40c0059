using Cluster.Engine.Models;
using Cluster.Engine.Work;
using Cluster.Messages;
using Cluster.Node.Api;
using Cluster.Node.Hosting;
using Cluster.Node.Storage;
using Microsoft.Extensions.Logging;

namespace Cluster.Node.Client;

/// <summary>Pushes the folders of <c>mtc node --model</c> when the node starts, each under its folder's name.</summary>
internal sealed class StartupModels(IReadOnlyList<string> folders, ILogger log)
{
    public async Task PushAsync(IClusterApi cluster, CancellationToken stop)
    {
        foreach (string folder in folders)
        {
            try
            {
                ModelInfo model = await PushUnlessImprovedAsync(cluster, folder, stop);
                log.ModelPushed(model.Name, model.Version);
            }
            catch (RefusedException e) when (e.Kind == RefusalKind.Conflict)
            {
                log.ModelNotPushed(folder, e.Message);
            }
        }
    }

    /// <summary>A restart must not undo what the cluster has made of this very version by tuning or learning.</summary>
    private static async Task<ModelInfo> PushUnlessImprovedAsync(
        IClusterApi cluster,
        string folder,
        CancellationToken stop
    )
    {
        string name = ModelTransfer.NameOf(folder);
        ModelInfo? current = await ModelTransfer.FindAsync(cluster, name);
        if (current is not null && current.PushedVersion == ModelManifest.Read(folder).Version)
        {
            return current;
        }

        return await ModelTransfer.PushAsync(cluster, folder, name, new WorkContext { Cancellation = stop });
    }
}
