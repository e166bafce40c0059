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
                ModelInfo model = await PushIfNewAsync(cluster, folder, stop);
                log.ModelIsAt(model.Name, model.Version);
            }
            catch (RefusedException e) when (e.Kind == RefusalKind.Conflict)
            {
                // The push would drop corrections that the cluster has learned, so the node serves those instead.
                // Any other refusal stops the node.
                log.ModelNotPushed(folder, e.Message);
            }
        }
    }

    /// <summary>
    /// Pushes a folder unless its version is the one that was last pushed. Tuning and learning move a model's current
    /// version on from that one, and a restart must not undo them.
    /// </summary>
    private static async Task<ModelInfo> PushIfNewAsync(IClusterApi cluster, string folder, CancellationToken stop)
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
