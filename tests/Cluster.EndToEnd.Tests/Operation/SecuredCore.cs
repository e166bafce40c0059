namespace Cluster.EndToEnd.Tests.Operation;

/// <summary>
/// A test fixture: a core node with TLS and two API keys, and no worker. It also holds what <c>mtc certificates</c>
/// wrote for two authorities. "Ours" signed for this node and for a worker, and "theirs" for a stranger.
/// </summary>
public sealed class SecuredCore : IDisposable
{
    public const string SecondKey = "a-second-key-for-the-scraper";

    public SecuredCore()
    {
        Mtc.Run($"certificates {Folder["ours"]} --node core --node worker").Succeeded();
        Mtc.Run($"certificates {Folder["theirs"]} --node stranger").Succeeded();

        // The stranger trusts our authority too, so any refusal comes from our side.
        File.AppendAllText(Path.Combine(StrangerTls, "ca.crt"), File.ReadAllText(Authority));

        Key = File.ReadAllText(KeyFile).Trim();
        string keys = Folder.Write("keys", Key, "# Prometheus", SecondKey);
        Node = NodeProcess.Start(
            Folder["core"],
            $"--role core --listen 127.0.0.1:0 --http https://127.0.0.1:0 --tls {CoreTls} --api-key-file {keys}"
        );
    }

    internal TempFolder Folder { get; } = new();

    internal NodeProcess Node { get; }

    /// <summary>The API key that <c>mtc certificates</c> made.</summary>
    internal string Key { get; }

    /// <summary>The file of our authority's certificate.</summary>
    internal string Authority => Folder["ours/ca.crt"];

    // Each of these is a folder to give to --tls.
    internal string CoreTls => Folder["ours/core"];

    internal string WorkerTls => Folder["ours/worker"];

    internal string StrangerTls => Folder["theirs/stranger"];

    private string KeyFile => Folder["ours/api-key"];

    public void Dispose()
    {
        Node.Dispose();
        Folder.Dispose();
    }

    /// <summary>Runs an <c>mtc</c> command against the node, with the right authority and key.</summary>
    internal Outcome Run(CommandLine call) => Node.Run($"{call} --ca {Authority} --api-key-file {KeyFile}");
}
