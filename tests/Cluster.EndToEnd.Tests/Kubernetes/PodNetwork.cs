using System.Diagnostics;

namespace Cluster.EndToEnd.Tests.Kubernetes;

/// <summary>
/// Network namespaces on one bridge, with no way out, so that each pod has an address of its own. A hosts file stands in
/// for DNS. Skips the calling <c>[SkippableFact]</c> unless it runs as root on Linux.
/// </summary>
internal sealed class PodNetwork : IDisposable
{
    private readonly string _ip = Programs.Find("ip", "/usr/sbin", "/sbin");
    private readonly string _hub = $"mtc-{Guid.NewGuid():N}";
    private readonly List<string> _spaces = [];

    public PodNetwork()
    {
        Skip.IfNot(
            OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess && Ip($"netns add {_hub}").Status == 0,
            "Needs the right to make network namespaces."
        );
        _spaces.Add(_hub);
        Ip($"-n {_hub} link add name pods up type bridge").Succeeded();
    }

    /// <summary>Adds a host, and returns its address.</summary>
    public string Add()
    {
        (string address, string link) = ($"192.0.2.{_spaces.Count}", $"pod{_spaces.Count}");
        string space = Space(address);
        Ip($"netns add {space}").Succeeded();
        _spaces.Add(space);
        Ip($"-n {_hub} link add name {link} up master pods type veth peer name eth0 netns {space}").Succeeded();
        Ip($"-n {space} address add {address}/24 dev eth0").Succeeded();
        Ip($"-n {space} link set eth0 up").Succeeded();
        Ip($"-n {space} link set lo up").Succeeded();
        return address;
    }

    /// <summary>A command on the host at <paramref name="address"/>. Its <paramref name="mounts"/> are its own, and end with it.</summary>
    public ProcessStartInfo On(
        string address,
        IEnumerable<(string Source, string Target)> mounts,
        params IEnumerable<string> command
    ) =>
        Mtc.Describe(
            _ip,
            [
                "netns",
                "exec",
                Space(address),
                "sh",
                "-ec",
                """while [ "$1" != -- ]; do mount --no-mtab --bind "$1" "$2"; shift 2; done; shift; exec "$@" """,
                "sh",
                .. mounts.SelectMany(mount => new[] { mount.Source, mount.Target }),
                "--",
                .. command,
            ]
        );

    public void Dispose() => _spaces.ForEach(space => Ip($"netns delete {space}"));

    private string Space(string address) => $"{_hub}-{address}";

    private Outcome Ip(string args) => Mtc.Finish(Mtc.Describe(_ip, args.Split(' ')));
}
