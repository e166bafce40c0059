using System.Globalization;
using System.Net;
using Akka.Actor;

namespace Cluster.Node.Hosting;

/// <summary>Where a node listens for other nodes. Nodes do not authenticate each other, so it is always on loopback.</summary>
internal sealed record NodeAddress(string Host, int Port)
{
    public const string SystemName = "mtc";

    public static NodeAddress AnyPort { get; } = new("127.0.0.1", 0);

    public static NodeAddress Default { get; } = AnyPort with { Port = 4053 };

    /// <summary>Reads <c>HOST:PORT</c>. Null if it is not that, or not on loopback.</summary>
    public static NodeAddress? TryParse(string text)
    {
        int colon = text.LastIndexOf(':');
        return colon > 0 && Loopback(text[..colon]) is { } host && ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out ushort port)
            ? new NodeAddress(host.AddressFamily == System.Net.Sockets.AddressFamily.InterNetworkV6 ? $"[{host}]" : host.ToString(), port)
            : null;
    }

    /// <summary>Nodes compare addresses as text, so <c>localhost</c> has to become one number everywhere.</summary>
    public static IPAddress? Loopback(string host) => host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        ? IPAddress.Loopback
        : IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address) ? address : null;

    public static NodeAddress Of(Address address) => new(address.Host!, address.Port!.Value);

    public Address ToAkka() => new("akka.tcp", SystemName, Host, Port);

    public override string ToString() => $"{Host}:{Port}";
}
