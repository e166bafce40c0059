using System.CommandLine;
using Cluster.Node.Security;

namespace Cluster.Node.Cli;

/// <summary>
/// <c>mtc certificates</c>, which writes what a cluster needs beyond loopback: an authority, a certificate for each
/// node, and a key for HTTP. Run again, it keeps the authority and the key, so that it adds or renews nodes.
/// </summary>
internal static class CertificatesCommand
{
    private const string ApiKeyFile = "api-key";

    public static Command Create()
    {
        var folder = new Argument<string>("DIR")
        {
            Description = "Where the authority and the key are, or are to be made.",
        };
        Option<string[]> nodes = CommonOptions.Many(
            "--node",
            "HOST,…",
            "Makes or renews one certificate, in a folder named after its first host. "
                + "List every name and address that https clients call. localhost by default."
        );
        var command = new Command(
            "certificates",
            "Make a cluster's authority, its nodes' certificates and a key for HTTP."
        )
        {
            folder,
            nodes,
        };
        command.SetAction(call => Run(call.GetRequiredValue(folder), ReadNodes(call.GetValue(nodes))));
        return command;
    }

    private static NodeHosts[] ReadNodes(string[]? lists)
    {
        if (lists is null or [])
        {
            return [new NodeHosts(["localhost"])];
        }

        return [.. lists.Select(ReadHosts)];
    }

    private static NodeHosts ReadHosts(string list)
    {
        string[] hosts = list.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries);
        if (hosts.FirstOrDefault(host => Uri.CheckHostName(host) == UriHostNameType.Unknown) is { } invalid)
        {
            throw new UsageException(
                $"--node takes host names and IP addresses, separated by commas, not '{invalid}'."
            );
        }

        var node = new NodeHosts(hosts);
        if (node.First is ApiKeyFile or CertificateAuthority.KeyFile or NodeCertificate.AuthorityFile)
        {
            throw new UsageException(
                $"'{node.First}' is the name of one of the authority's files. Put another host first."
            );
        }

        return node;
    }

    private static void Run(string folder, NodeHosts[] nodes)
    {
        if (folder.Length == 0)
        {
            throw new UsageException("Name a folder.");
        }

        if (nodes.DistinctBy(node => node.First).Count() < nodes.Length)
        {
            throw new UsageException(
                "Two --node lists start with the same host, so they would share a folder. "
                    + "Join them, or put another host first."
            );
        }

        using CertificateAuthority authority = CertificateAuthority.Open(folder);
        string keyPath = Path.Combine(folder, ApiKeyFile);
        if (!File.Exists(keyPath))
        {
            PrivateFile.Write(keyPath, ApiKeys.NewKey());
        }

        using StreamWriter output = Terminal.OpenOutput();
        foreach (NodeHosts node in nodes)
        {
            string nodeFolder = Path.Combine(folder, node.FolderName);
            DateTimeOffset end = authority.Issue(nodeFolder, node.All);
            output.WriteLine($"For {node.First}, until {end:yyyy-MM-dd}: --tls {nodeFolder}");
        }

        output.WriteLine($"For nodes and clients: --api-key-file {keyPath}");
        output.WriteLine($"For clients: --ca {Path.Combine(folder, NodeCertificate.AuthorityFile)}");
        output.WriteLine(
            $"Keep {Path.Combine(folder, CertificateAuthority.KeyFile)} off the nodes. Only this command needs it."
        );
    }

    /// <summary>The names and addresses in one node's certificate.</summary>
    private sealed record NodeHosts(string[] All)
    {
        public string First => All[0];

        /// <summary>The colons of an IPv6 address cannot be in a file name on every system.</summary>
        public string FolderName => First.Replace(':', '-');
    }
}
