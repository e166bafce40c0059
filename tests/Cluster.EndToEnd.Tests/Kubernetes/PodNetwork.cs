using System.Diagnostics;

namespace Cluster.EndToEnd.Tests.Kubernetes;

/// <summary>
/// Stands in for the network of a Kubernetes cluster. Each host is a Linux network namespace with an address of its
/// own, and all are plugged into one bridge that has no way out. A hosts file stands in for DNS. Skips the calling
/// <c>[SkippableFact]</c> unless it runs as root on Linux.
/// </summary>
internal sealed class PodNetwork : IDisposable
{
    // Takes pairs of a source and a target up to "--" and mounts each, then becomes the command that follows.
    private const string MountAndRunScript = """
        while [ "$1" != -- ]; do
          mount --no-mtab --bind "$1" "$2"
          shift 2
        done
        shift
        exec "$@"
        """;

    private readonly string _ip = Programs.Find("ip", "/usr/sbin", "/sbin");
    private readonly string _bridgeNamespace = $"mtc-{Guid.NewGuid():N}";
    private readonly List<string> _namespaces = [];
    private readonly string _hostsFile;

    /// <param name="hostsFile">The file that each host sees as /etc/hosts. It must exist before a command runs.</param>
    public PodNetwork(string hostsFile)
    {
        _hostsFile = hostsFile;
        const string Needs = "Needs the right to make network namespaces.";
        Skip.IfNot(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, Needs);
        Skip.IfNot(Ip($"netns add {_bridgeNamespace}").Status == 0, Needs);
        _namespaces.Add(_bridgeNamespace);
        Ip($"-n {_bridgeNamespace} link add name pods up type bridge").Succeeded();
    }

    /// <summary>Adds a host, and returns its address.</summary>
    public string AddHost()
    {
        int number = _namespaces.Count;
        string address = $"192.0.2.{number}";
        string host = NamespaceOf(address);
        Ip($"netns add {host}").Succeeded();
        _namespaces.Add(host);

        // A veth pair is a cable. One end is plugged into the bridge, and the other is the host's eth0.
        CommandLine otherEnd = $"peer name eth0 netns {host}";
        Ip($"-n {_bridgeNamespace} link add name pod{number} up master pods type veth {otherEnd}").Succeeded();
        Ip($"-n {host} address add {address}/24 dev eth0").Succeeded();
        Ip($"-n {host} link set eth0 up").Succeeded();
        Ip($"-n {host} link set lo up").Succeeded();
        return address;
    }

    /// <summary>Describes a command on the host at an address. Only it sees its mounts, and they end with it.</summary>
    public ProcessStartInfo Describe(string address, CommandLine command, params BindMount[] mounts)
    {
        List<string> pairs = [_hostsFile, "/etc/hosts"];
        foreach (BindMount mount in mounts)
        {
            pairs.Add(mount.Source);
            pairs.Add(mount.Target);
        }

        CommandLine mountAndRun = $"sh -ec {MountAndRunScript} sh {pairs} -- {command}";
        return Programs.Describe($"{_ip} netns exec {NamespaceOf(address)} {mountAndRun}");
    }

    public void Dispose()
    {
        foreach (string name in _namespaces)
        {
            Ip($"netns delete {name}");
        }
    }

    private string NamespaceOf(string address) => $"{_bridgeNamespace}-{address}";

    private Outcome Ip(CommandLine arguments) => Programs.Run($"{_ip} {arguments}");

    /// <summary>Makes a file or a folder appear at another path.</summary>
    public sealed record BindMount(string Source, string Target);
}
