using Cluster.Engine.Adaptation;
using Cluster.Engine.Documents;
using Cluster.Engine.Models;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Work;
using Cluster.Node.Api;
using Cluster.Node.Client;

namespace Cluster.Node.Cli;

/// <summary>The model that <c>--model</c> names, with the things that can be asked of it wherever it is.</summary>
/// <param name="Name">A folder, or the name under which the model was pushed to the cluster.</param>
/// <param name="Cluster">The cluster that has it, or null if it is a folder.</param>
internal sealed record ModelLocation(string Name, ClusterTarget? Cluster)
{
    public LanguagePair ReadLanguages(WorkContext work)
    {
        ModelManifest manifest = Cluster is null ? ModelManifest.Read(Name) : FetchManifest(Cluster, work);
        return new LanguagePair(manifest.From, manifest.To, manifest.Tokenized);
    }

    /// <summary>What the model has learned, oldest first.</summary>
    public async Task<IReadOnlyList<Change>> ReadChangesAsync(WorkContext work)
    {
        if (Cluster is null)
        {
            return LocalLearning.ReadLog(Name).Changes;
        }

        return await AskAsync(Cluster, work, cluster => cluster.ListChangesAsync(Name));
    }

    /// <summary>Makes or undoes a change, and returns the lines to show the user.</summary>
    public async Task<IReadOnlyList<string>> LearnAsync(LearnRequest request, WorkContext work)
    {
        if (Cluster is null)
        {
            return LocalLearning.Learn(Name, request, work).Report;
        }

        // A request may be sent twice, and must not undo two changes, so "the latest" is given its number first.
        bool undoesLatest = request.Undo == 0;
        if (undoesLatest && await ReadChangesAsync(work) is [.., var latest])
        {
            request = request with { Undo = latest.Number };
        }

        var learned = await AskAsync(Cluster, work, cluster => cluster.LearnAsync(Name, request));
        return learned.Report;
    }

    private static async Task<T> AskAsync<T>(ClusterTarget target, WorkContext work, Func<IClusterApi, Task<T>> ask)
    {
        T answer = default!;
        await ClusterClient.UseAsync(target, work, async cluster => answer = await ask(cluster));
        return answer;
    }

    private ModelManifest FetchManifest(ClusterTarget target, WorkContext work)
    {
        byte[] bytes = AskAsync(target, work, cluster => cluster.GetManifestAsync(Name)).GetAwaiter().GetResult();
        return ModelManifest.Parse(bytes, Name);
    }
}
