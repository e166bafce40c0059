using System.Net;
using System.Net.Sockets;

namespace Cluster.EndToEnd.Tests.Support;

/// <summary>The machine's own network interface, on which the tests' servers listen.</summary>
internal static class Loopback
{
    /// <summary>A port that is free now, for a test that must know it before its server starts.</summary>
    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    /// <summary>A client that ignores any proxy that the machine is set up with.</summary>
    public static HttpClient NewHttpClient() => new(new SocketsHttpHandler { UseProxy = false });
}
