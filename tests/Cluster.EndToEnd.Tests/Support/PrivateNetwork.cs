using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Cluster.EndToEnd.Tests.Support;

/// <summary>
/// A network that a test can split: a Linux network namespace that has only loopback. All its processes share one
/// address, so the hosts that they stand for are told apart by group id. A host's processes run with its number as
/// their group, nftables marks each new connection with that number, and a cut drops packets by mark and port.
/// Where the machine allows no namespace, this is the machine's own loopback, and cannot be split.
/// </summary>
internal sealed class PrivateNetwork : IDisposable
{
    public const string NeedsForSplitting =
        "Splitting the network needs Linux, root, and the programs unshare, nsenter, ip and nft.";

    // The host of clients and of the database. Its connections are never marked, so no cut drops them.
    private const int NeutralHost = 0;

    // The user id and the group id of "nobody".
    private const int Nobody = 65534;

    // Tells setns to accept whatever kind of namespace the file stands for.
    private const int AnyNamespaceKind = 0;

    private static readonly Lazy<bool> MachineAllowsSplitting = new(TryToMakeANamespace);

    // The namespace lives as long as this process, which ends with its standard input. Null if there is no namespace.
    private readonly BackgroundProcess? _holder;

    // Every port of a new namespace is free, so they are handed out in order.
    private int _lastPort = 4000;

    public PrivateNetwork()
    {
        if (CanSplit)
        {
            const string Script = "ip link set lo up && echo up >&2 && exec cat";
            _holder = new BackgroundProcess(Programs.Describe($"unshare --net sh -c {Script}"));
            _holder.WaitUntil(() => _holder.Error.StartsWith("up", StringComparison.Ordinal));
        }
    }

    public static bool CanSplit => MachineAllowsSplitting.Value;

    private string NamespaceFile => $"/proc/{_holder!.Id}/ns/net";

    public int NewPort()
    {
        if (_holder is null)
        {
            return Loopback.FreePort();
        }

        _lastPort++;
        return _lastPort;
    }

    /// <summary>
    /// Describes the same command run inside the namespace, on the given host. A command that names a user runs as
    /// "nobody" instead. Variables are not carried over, so set them on the result.
    /// </summary>
    public ProcessStartInfo Enter(ProcessStartInfo start, int host = NeutralHost)
    {
        if (_holder is null)
        {
            return start;
        }

        string[] identity = string.IsNullOrEmpty(start.UserName)
            ? [$"--setgid={host}"]
            : [$"--setuid={Nobody}", $"--setgid={Nobody}"];
        ProcessStartInfo inside = Programs.Describe(
            $"nsenter --net={NamespaceFile} {identity} {start.FileName} {start.ArgumentList}"
        );
        inside.WorkingDirectory = start.WorkingDirectory;
        return inside;
    }

    /// <summary>Marks each connection that these hosts make from now on, so that a cut can find it.</summary>
    public void MarkConnectionsOf(IEnumerable<int> hosts)
    {
        IEnumerable<string> rules = hosts.Select(host => $"ct direction original meta skgid {host} ct mark set {host}");
        AddTable("hosts", hook: "output", rules);
    }

    /// <summary>Silently drops the packets of these connections, in both directions, until it is healed.</summary>
    public void Cut(params Connections[] connections) =>
        AddTable("faults", hook: "input", connections.Select(DropRule));

    public void Heal() => RunNft("delete table ip faults");

    /// <summary>A client whose connections are made inside the namespace.</summary>
    public HttpClient NewHttpClient() =>
        new(new SocketsHttpHandler { UseProxy = false, ConnectCallback = ConnectInsideAsync });

    public void Dispose() => _holder?.Dispose();

    [DllImport("libc", EntryPoint = "setns")]
    private static extern int SetNamespace(SafeFileHandle file, int kind);

    private static bool TryToMakeANamespace()
    {
        const string Script = "command -v nsenter && unshare --net sh -c 'ip link set lo up && nft list ruleset'";
        return OperatingSystem.IsLinux() && Programs.Run($"sh -c {Script}").Status == 0;
    }

    private static string DropRule(Connections connections)
    {
        string hosts = string.Join(", ", connections.FromHosts);
        string ports = string.Join(", ", connections.ToPorts);
        return $$"""meta l4proto tcp ct mark { {{hosts}} } ct original proto-dst { {{ports}} } drop""";
    }

    private static Socket NewSocket() => new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);

    private void AddTable(string name, string hook, IEnumerable<string> rules)
    {
        string lines = string.Join('\n', rules);
        RunNft(
            $$"""
            table ip {{name}} {
              chain rules {
                type filter hook {{hook}} priority 0;
                {{lines}}
              }
            }
            """
        );
    }

    private void RunNft(string script)
    {
        if (_holder is not null)
        {
            Programs.Run(Enter(Programs.Describe("nft --file -")), script + "\n").Succeeded();
        }
    }

    private async ValueTask<Stream> ConnectInsideAsync(SocketsHttpConnectionContext context, CancellationToken token)
    {
        Socket socket = _holder is null ? NewSocket() : NewSocketInside();
        try
        {
            await socket.ConnectAsync(IPAddress.Loopback, context.DnsEndPoint.Port, token);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    /// <summary>
    /// A socket stays in the namespace of the thread that made it. So a new thread enters the namespace, makes the
    /// socket and ends, which leaves the test's other threads where they are.
    /// </summary>
    private Socket NewSocketInside()
    {
        Socket? socket = null;
        using SafeFileHandle file = File.OpenHandle(NamespaceFile);
        var thread = new Thread(() =>
        {
            if (SetNamespace(file, AnyNamespaceKind) == 0)
            {
                socket = NewSocket();
            }
        });
        thread.Start();
        thread.Join();
        return socket ?? throw new InvalidOperationException("Cannot enter the network namespace.");
    }

    /// <summary>Every connection that one of the hosts makes to one of the ports.</summary>
    public sealed record Connections(IReadOnlyList<int> FromHosts, IReadOnlyList<int> ToPorts);
}
