using Cluster.Node.Hosting;
using Cluster.Node.Http;
using Cluster.Node.Security;

namespace Cluster.Node.Cli;

/// <summary>Checks a node's addresses against its protection, before any socket opens or any name is looked up.</summary>
internal static class Exposure
{
    private const string OrInsecure = "or add --insecure if you trust the whole network";

    public static void Check(NodeSettings node, HttpSettings? http, bool insecure)
    {
        string? open = OpenToNodes(node) ?? OpenToClients(http);
        if (((insecure ? null : open) ?? Mistake(node, http)) is { } problem)
        {
            throw new UsageException(problem);
        }

        if (open is not null)
        {
            node.Log.Warning(
                "This node is insecure: it can be reached from other machines without mutual TLS, or without https and a key."
            );
        }

        if (node.Certificate?.Own.NotAfter is { } end && end < DateTime.Now.AddDays(30))
        {
            node.Log.Warning(
                $"This node's certificate ends on {end:yyyy-MM-dd}. Run `mtc certificates` again, and restart the node with the new one."
            );
        }
    }

    private static string? OpenToNodes(NodeSettings node) =>
        node.Certificate is null
        && node
            .Join.Prepend(node.Advertise ?? node.Listen)
            .Prepend(node.Listen)
            .FirstOrDefault(address => !address.IsLoopback)
            is { } beyond
            ? $"{beyond} is not on loopback, so nodes must prove who they are. Give --tls a folder from `mtc certificates`, {OrInsecure}."
            : null;

    private static string? OpenToClients(HttpSettings? http) =>
        http switch
        {
            null or { Address.IsLoopback: true } => null,
            { Keys: null } =>
                $"--http {http.Address} is not on loopback, so requests need a key. Give --api-key-file and an https URL, {OrInsecure}.",
            { Https: false } =>
                $"--http {http.Address} is not on loopback, so the key would travel in clear text. Give an https URL and --tls, {OrInsecure}.",
            _ => null,
        };

    private static string? Mistake(NodeSettings node, HttpSettings? http) =>
        (node.Advertise ?? node.Listen) switch
        {
            { IsWildcard: true } own =>
                $"Other nodes cannot call {own}. Give --advertise the address at which they reach this one.",
            { Port: 0 } when node.Advertise is not null =>
                "--advertise needs the port at which other nodes reach this one, not 0.",
            _ when node is { Advertise: not null, Listen.Port: 0 } =>
                "--advertise needs --listen with a port that is not 0.",
            { IsLoopback: true }
                when node.Join.FirstOrDefault(address => address is { IsLoopback: false, Number: not null })
                    is { } other =>
                $"The node at {other} cannot answer to loopback. Give --listen an address of this machine that it can reach.",
            _ when http is { Https: true } && node.Certificate is null =>
                "https needs a certificate. Give --tls a folder from `mtc certificates`.",
            _ when http?.Keys is { AreStrong: false } =>
                $"A key needs at least {ApiKeys.ShortestLength} characters. `mtc certificates` writes one to the file api-key.",
            _ => null,
        };
}
