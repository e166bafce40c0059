using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Cluster.EndToEnd.Tests.Nodes;
using Microsoft.Win32.SafeHandles;

namespace Cluster.EndToEnd.Tests.Faults;

/// <summary>
/// A network namespace that has only loopback. Each host in it is a group id, by which nftables tells whose connection
/// a packet belongs to. Where the machine allows no namespace, this is the machine's own loopback, and cannot be split.
/// </summary>
internal sealed class Network : IDisposable
{
    public const string Needs =
        "Splitting the network needs Linux, root, and the programs unshare, nsenter, ip and nft.";

    private static readonly Lazy<bool> Possible = new(() =>
        OperatingSystem.IsLinux()
        && Mtc.Finish(
            Mtc.Describe(
                "sh",
                "-c",
                "command -v nsenter && unshare --net sh -c 'ip link set lo up && nft list ruleset'"
            )
        ).Status == 0
    );

    // The namespace lives as long as this process, which ends with its standard input.
    private readonly Background? _holder;
    private int _lastPort = 4000;

    public Network()
    {
        if (CanSplit)
        {
            _holder = new Background(
                Mtc.Describe("unshare", "--net", "sh", "-c", "ip link set lo up && echo up >&2 && exec cat")
            );
            _holder.Until(() => _holder.Error.StartsWith("up", StringComparison.Ordinal));
        }
    }

    public static bool CanSplit => Possible.Value;

    private string Namespace => $"/proc/{_holder!.Process.Id}/ns/net";

    public int NewPort() => _holder is null ? Background.FreePort() : ++_lastPort;

    /// <summary>Moves a process into the namespace. Host 0 is never cut off.</summary>
    public ProcessStartInfo Enter(ProcessStartInfo start, int host = 0)
    {
        if (_holder is null)
        {
            return start;
        }

        string[] identity = start.UserName is { Length: > 0 }
            ? ["--setuid=65534", "--setgid=65534"]
            : [$"--setgid={host}"];
        ProcessStartInfo inside = Mtc.Describe(
            "nsenter",
            [$"--net={Namespace}", .. identity, start.FileName, .. start.ArgumentList]
        );
        inside.WorkingDirectory = start.WorkingDirectory;
        return inside;
    }

    /// <summary>Silently drops, in both directions, the packets of every connection that one of the hosts makes to one of the ports.</summary>
    public void Cut(params (IEnumerable<int> Hosts, IEnumerable<int> Ports)[] cuts) =>
        Configure(
            $$"""
            table ip faults {
              chain cuts {
                type filter hook input priority 0;
                {{string.Join(
                '\n',
                cuts.Select(cut =>
                    $"meta l4proto tcp ct mark {{ {string.Join(", ", cut.Hosts)} }} ct original proto-dst {{ {string.Join(", ", cut.Ports)} }} drop"
                )
            )}}
              }
            }
            """
        );

    public void Heal() => Configure("delete table ip faults");

    /// <summary>Marks each connection that these hosts make from now on with its host.</summary>
    public void Track(IEnumerable<int> hosts) =>
        Configure(
            $$"""
            table ip hosts {
              chain marks {
                type filter hook output priority 0;
                {{string.Join(
                '\n',
                hosts.Select(host => $"ct direction original meta skgid {host} ct mark set {host}")
            )}}
              }
            }
            """
        );

    /// <summary>A client whose connections are made inside the namespace.</summary>
    public HttpClient Http() =>
        new(
            new SocketsHttpHandler
            {
                UseProxy = false,
                ConnectCallback = async (context, cancellation) =>
                {
                    Socket socket = NewSocket();
                    try
                    {
                        await socket.ConnectAsync(IPAddress.Loopback, context.DnsEndPoint.Port, cancellation);
                        return new NetworkStream(socket, ownsSocket: true);
                    }
                    catch
                    {
                        socket.Dispose();
                        throw;
                    }
                },
            }
        );

    public void Dispose() => _holder?.Dispose();

    [DllImport("libc", EntryPoint = "setns")]
    private static extern int SetNamespace(SafeFileHandle file, int kind);

    private void Configure(string rules)
    {
        if (_holder is not null)
        {
            Mtc.Finish(Enter(Mtc.Describe("nft", "--file", "-")), rules + "\n").Succeeded();
        }
    }

    /// <summary>A socket stays in the namespace of the thread that made it, so a thread is spent on each.</summary>
    private Socket NewSocket()
    {
        Socket? socket = null;
        using SafeFileHandle? inside = _holder is null ? null : File.OpenHandle(Namespace);
        var thread = new Thread(() =>
            socket =
                inside is null || SetNamespace(inside, 0) == 0
                    ? new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp)
                    : null
        );
        thread.Start();
        thread.Join();
        return socket ?? throw new InvalidOperationException("Cannot enter the network namespace.");
    }
}
