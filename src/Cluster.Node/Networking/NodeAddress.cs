using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Cluster.Engine;

namespace Cluster.Node.Networking;

/// <summary>
/// A host and a port. Nodes compare addresses as text, so among themselves they use only numbers: a name is looked up
/// first, and <c>localhost</c> is the same number everywhere.
/// </summary>
internal sealed record NodeAddress(string Host, int Port)
{
    public const string SystemName = "mtc";

    public static NodeAddress AnyPort { get; } = new("127.0.0.1", 0);

    public static NodeAddress Default { get; } = AnyPort with { Port = 4053 };

    /// <summary>Null if the host is a name.</summary>
    public IPAddress? Number => IPAddress.TryParse(Host, out IPAddress? number) ? number : null;

    /// <summary>False for any name, which could stand for another machine tomorrow.</summary>
    public bool IsLoopback => Number is { } number && IPAddress.IsLoopback(number);

    /// <summary>Stands for every address of this machine, so it can be listened on but not called.</summary>
    public bool IsWildcard => IPAddress.Any.Equals(Number) || IPAddress.IPv6Any.Equals(Number);

    /// <summary>Reads <c>HOST:PORT</c>. Null if it is not that.</summary>
    public static NodeAddress? TryParse(string text)
    {
        int colon = text.LastIndexOf(':');
        if (
            colon <= 0
            || !ushort.TryParse(
                text.AsSpan(colon + 1),
                NumberStyles.None,
                CultureInfo.InvariantCulture,
                out ushort port
            )
        )
        {
            return null;
        }

        string host = text[..colon].ToLowerInvariant();
        return host == "localhost" ? AnyPort with { Port = port }
            : IPAddress.TryParse(host, out IPAddress? number) ? Of(number, port)
            : Uri.CheckHostName(host) == UriHostNameType.Dns ? new NodeAddress(host, port)
            : null;
    }

    public static NodeAddress Of(Address address) => new(address.Host!, address.Port!.Value);

    /// <summary>All the numbers that the addresses stand for now. A name that is unknown now stands for none.</summary>
    public static async Task<IEnumerable<NodeAddress>> ResolveAsync(
        IEnumerable<NodeAddress> addresses,
        CancellationToken cancellation
    ) =>
        (await Task.WhenAll(addresses.Select(address => address.LookUpAsync(cancellation)))).SelectMany(found => found);

    /// <summary>The number to use for this node's own address, which <paramref name="option"/> gave.</summary>
    public async Task<NodeAddress> ResolveAsync(string option) =>
        (await LookUpAsync(CancellationToken.None)).FirstOrDefault()
        ?? throw new MtcException(
            $"Cannot find the host {Host}. Give {option} a name that this machine can look up, or an IP address."
        );

    /// <summary>The protocol is that of <paramref name="self"/>, because it tells whether the cluster uses TLS.</summary>
    public Address ToAkka(Address self) => new(self.Protocol, SystemName, Host, Port);

    public override string ToString() => $"{Host}:{Port}";

    private static NodeAddress Of(IPAddress number, int port) =>
        new(number.AddressFamily == AddressFamily.InterNetworkV6 ? $"[{number}]" : number.ToString(), port);

    private async Task<IEnumerable<NodeAddress>> LookUpAsync(CancellationToken cancellation)
    {
        try
        {
            return Number is not null
                ? [this]
                : (await Dns.GetHostAddressesAsync(Host, cancellation))
                    .OrderBy(number => number.AddressFamily)
                    .Select(number => Of(number, Port));
        }
        catch (SocketException)
        {
            return [];
        }
    }
}
