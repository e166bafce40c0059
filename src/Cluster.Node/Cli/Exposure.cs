using Cluster.Node.Hosting;
using Cluster.Node.Http;
using Cluster.Node.Networking;
using Cluster.Node.Security;

namespace Cluster.Node.Cli;

/// <summary>
/// Refuses to start a node that other machines could reach without protection, or whose addresses cannot work together.
/// It runs before any socket opens or any name is looked up. docs/security.md states the rules for users.
/// </summary>
internal static class Exposure
{
    private const string OrInsecure = "or add --insecure if you trust the whole network";
    private const int CertificateWarningDays = 30;

    /// <summary>With <paramref name="insecure"/>, a lack of protection is only a warning.</summary>
    public static void Check(NodeSettings node, HttpSettings? http, bool insecure)
    {
        string? exposure = ExposureToNodes(node) ?? ExposureToClients(http);
        if (exposure is not null && !insecure)
        {
            throw new UsageException(exposure);
        }

        CheckAddresses(node);
        if (http is not null)
        {
            CheckHttp(http, node);
        }

        if (exposure is not null)
        {
            node.Log.Insecure();
        }

        if (node.Certificate?.Own.NotAfter is DateTime end && end < DateTime.Now.AddDays(CertificateWarningDays))
        {
            node.Log.CertificateEndsSoon(end);
        }
    }

    /// <summary>What the traffic between nodes lacks, or null if it is protected or stays on this machine.</summary>
    private static string? ExposureToNodes(NodeSettings node)
    {
        NodeAddress[] addresses = [node.Listen, node.PublicAddress, .. node.Join];
        NodeAddress? beyondLoopback = addresses.FirstOrDefault(address => !address.IsLoopback);
        if (beyondLoopback is null || node.Certificate is not null)
        {
            return null;
        }

        return $"{beyondLoopback} is not on loopback, so nodes must prove who they are. "
            + $"Give --tls a folder from `mtc certificates`, {OrInsecure}.";
    }

    /// <summary>What HTTP lacks, or null if it is protected or stays on this machine.</summary>
    private static string? ExposureToClients(HttpSettings? http)
    {
        if (http is null || http.Address.IsLoopback)
        {
            return null;
        }

        if (http.Keys is null)
        {
            return $"--http {http.Address} is not on loopback, so requests need a key. "
                + $"Give --api-key-file and an https URL, {OrInsecure}.";
        }

        if (!http.Https)
        {
            return $"--http {http.Address} is not on loopback, so the key would travel in clear text. "
                + $"Give an https URL and --tls, {OrInsecure}.";
        }

        return null;
    }

    /// <summary>Refuses addresses at which the other nodes could not answer this one.</summary>
    private static void CheckAddresses(NodeSettings node)
    {
        if (node.PublicAddress.IsWildcard)
        {
            throw new UsageException(
                $"Other nodes cannot call {node.PublicAddress}. "
                    + "Give --advertise the address at which they reach this one."
            );
        }

        if (node.Advertise is { Port: 0 })
        {
            throw new UsageException("--advertise needs the port at which other nodes reach this one, not 0.");
        }

        if (node.Advertise is not null && node.Listen.Port == 0)
        {
            throw new UsageException("--advertise needs --listen with a port that is not 0.");
        }

        // A name is given the benefit of the doubt, since it may stand for loopback.
        NodeAddress? otherMachine = node.Join.FirstOrDefault(address => address.Ip is not null && !address.IsLoopback);
        if (otherMachine is not null && node.PublicAddress.IsLoopback)
        {
            throw new UsageException(
                $"The node at {otherMachine} cannot answer to loopback. "
                    + "Give --listen an address of this machine that it can reach."
            );
        }
    }

    private static void CheckHttp(HttpSettings http, NodeSettings node)
    {
        if (http.Https && node.Certificate is null)
        {
            throw new UsageException("https needs a certificate. Give --tls a folder from `mtc certificates`.");
        }

        if (http.Keys is { AreStrong: false })
        {
            throw new UsageException(
                $"A key needs at least {ApiKeys.ShortestLength} characters. "
                    + "`mtc certificates` writes one to the file api-key."
            );
        }
    }
}
