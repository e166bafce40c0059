namespace Cluster.EndToEnd.Tests.Operation;

/// <summary>A test fixture: a core node on loopback with no key. It has no worker, so its jobs never finish.</summary>
public sealed class KeylessCore : IDisposable
{
    public KeylessCore() => Node = NodeProcess.StartCore(Folder["data"], "--role core");

    /// <summary>The folder around the node's data folder, in which nothing else should appear.</summary>
    internal TempFolder Folder { get; } = new();

    internal NodeProcess Node { get; }

    public void Dispose()
    {
        Node.Dispose();
        Folder.Dispose();
    }
}
