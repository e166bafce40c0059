using Cluster.Messages;
using Cluster.Node.Storage;

namespace Cluster.Node.Api;

/// <summary>All that a core node offers its clients while it is a member of a cluster.</summary>
internal sealed class CoreServices
{
    /// <param name="gateway">Models and jobs.</param>
    /// <param name="store">Where translated files wait to be downloaded.</param>
    /// <param name="askWorker">Sends a request to any worker, and returns its answer.</param>
    public CoreServices(Gateway gateway, ChunkStore store, Func<QuickRequest, Task<QuickAnswer>> askWorker)
    {
        Gateway = gateway;
        Models = new ModelListCache(gateway);
        Translator = new QuickTranslator(gateway, askWorker);
        Detector = new LanguageDetector(gateway, Models, askWorker);
        Downloads = new DownloadStore(store);
    }

    public Gateway Gateway { get; }

    public ModelListCache Models { get; }

    public QuickTranslator Translator { get; }

    public LanguageDetector Detector { get; }

    public DownloadStore Downloads { get; }
}
