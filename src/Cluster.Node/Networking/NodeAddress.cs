using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Cluster.Engine;

namespace Cluster.Node.Networking;

/// <summary>
/// A host and a port. Nodes compare addresses as text, so among themselves they use only IP addresses: a name is looked
/// up first, and <c>localhost</c> is always 127.0.0.1. An IPv6 address is kept in its square brackets.
/// </summary>
internal sealed record NodeAddress(string Host, int Port)
{
    /// <summary>The name of every node's actor system, which is part of its address in Akka.</summary>
    public const string SystemName = "mtc";

    private const string LoopbackHost = "127.0.0.1";

    /// <summary>Whichever port of loopback is free.</summary>
    public static NodeAddress AnyPort { get; } = new(LoopbackHost, 0);

    /// <summary>Where a node listens for other nodes unless it is told otherwise.</summary>
    public static NodeAddress Default { get; } = new(LoopbackHost, 4053);

    /// <summary>Null if the host is a name.</summary>
    public IPAddress? Ip => IPAddress.TryParse(Host, out IPAddress? ip) ? ip : null;

    /// <summary>False for any name, which could stand for another machine tomorrow.</summary>
    public bool IsLoopback => Ip is { } ip && IPAddress.IsLoopback(ip);

    /// <summary>Whether it stands for every address of this machine, so it can be listened on but not called.</summary>
    public bool IsWildcard => IPAddress.Any.Equals(Ip) || IPAddress.IPv6Any.Equals(Ip);

    /// <summary>Reads <c>HOST:PORT</c>. Null if it is not that.</summary>
    public static NodeAddress? TryParse(string text)
    {
        int colon = text.LastIndexOf(':');
        if (colon <= 0)
        {
            return null;
        }

        ReadOnlySpan<char> digits = text.AsSpan(colon + 1);
        if (!ushort.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out ushort port))
        {
            return null;
        }

        string host = text[..colon].ToLowerInvariant();
        if (host == "localhost")
        {
            return new NodeAddress(LoopbackHost, port);
        }

        if (IPAddress.TryParse(host, out IPAddress? ip))
        {
            return Of(ip, port);
        }

        return Uri.CheckHostName(host) == UriHostNameType.Dns ? new NodeAddress(host, port) : null;
    }

    public static NodeAddress Of(Address address) => new(address.Host!, address.Port!.Value);

    /// <summary>All the IP addresses that these stand for now. A name that is unknown now stands for none.</summary>
    public static async Task<IEnumerable<NodeAddress>> ResolveAllAsync(
        IEnumerable<NodeAddress> addresses,
        CancellationToken cancellation
    )
    {
        NodeAddress[][] resolved = await Task.WhenAll(addresses.Select(address => address.LookUpAsync(cancellation)));
        return resolved.SelectMany(found => found);
    }

    /// <summary>The IP address to use for this node's own address, which <paramref name="option"/> gave.</summary>
    public async Task<NodeAddress> ResolveAsync(string option)
    {
        NodeAddress[] found = await LookUpAsync(CancellationToken.None);
        if (found.Length == 0)
        {
            throw new MtcException(
                $"Cannot find the host {Host}. Give {option} a name that this machine can look up, or an IP address."
            );
        }

        return found[0];
    }

    /// <summary>
    /// The protocol is that of <paramref name="self"/>, because it tells whether the cluster uses TLS.
    /// </summary>
    public Address ToAkka(Address self) => new(self.Protocol, SystemName, Host, Port);

    public override string ToString() => $"{Host}:{Port}";

    private static NodeAddress Of(IPAddress ip, int port)
    {
        string host = ip.AddressFamily == AddressFamily.InterNetworkV6 ? $"[{ip}]" : ip.ToString();
        return new NodeAddress(host, port);
    }

    /// <summary>The host's IP addresses, with those of IPv4 first.</summary>
    private async Task<NodeAddress[]> LookUpAsync(CancellationToken cancellation)
    {
        if (Ip is not null)
        {
            return [this];
        }

        try
        {
            IPAddress[] found = await Dns.GetHostAddressesAsync(Host, cancellation);
            return [.. found.OrderBy(ip => ip.AddressFamily).Select(ip => Of(ip, Port))];
        }
        catch (SocketException)
        {
            return [];
        }
    }
}
