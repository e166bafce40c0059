using System.CommandLine;
using Cluster.Node.Security;

namespace Cluster.Node.Cli;

/// <summary><c>mtc certificates</c>. Run again, it keeps the authority and the key, so that it adds or renews nodes.</summary>
internal static class CertificatesCommand
{
    private const string ApiKeyFile = "api-key";

    public static Command Create()
    {
        var folder = new Argument<string>("DIR")
        {
            Description = "Where the authority and the key are, or are to be made.",
        };
        var nodes = CommonOptions.Many(
            "--node",
            "HOST,…",
            "Makes or renews one certificate, in a folder named after its first host. List every name and address that https clients call. localhost by default."
        );
        var command = new Command(
            "certificates",
            "Make a cluster's authority, its nodes' certificates and a key for HTTP."
        )
        {
            folder,
            nodes,
        };
        command.SetAction(call =>
            Run(
                call.GetRequiredValue(folder),
                [.. (call.GetValue(nodes) is [_, ..] given ? given : ["localhost"]).Select(Hosts)]
            )
        );
        return command;
    }

    private static string[] Hosts(string list)
    {
        string[] hosts = list.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries);
        return hosts.FirstOrDefault(host => Uri.CheckHostName(host) == UriHostNameType.Unknown) is { } odd
                ? throw new UsageException(
                    $"--node takes host names and IP addresses, separated by commas, not '{odd}'."
                )
            : hosts[0] is ApiKeyFile or Authority.KeyFile or NodeCertificate.AuthorityFile
                ? throw new UsageException(
                    $"'{hosts[0]}' is the name of one of the authority's files. Put another host first."
                )
            : hosts;
    }

    private static void Run(string folder, string[][] nodes)
    {
        if (folder.Length == 0 || nodes.DistinctBy(hosts => hosts[0]).Count() < nodes.Length)
        {
            throw new UsageException(
                folder.Length == 0
                    ? "Name a folder."
                    : "Two --node lists start with the same host, so they would share a folder. Join them, or put another host first."
            );
        }

        using Authority authority = Authority.Open(folder);
        string key = Path.Combine(folder, ApiKeyFile);
        if (!File.Exists(key))
        {
            PrivateFile.Write(key, ApiKeys.NewKey());
        }

        using StreamWriter output = Terminal.OpenOutput();
        foreach (string[] hosts in nodes)
        {
            string own = Path.Combine(folder, hosts[0].Replace(':', '-'));
            output.WriteLine($"For {hosts[0]}, until {authority.Issue(own, hosts):yyyy-MM-dd}: --tls {own}");
        }

        output.WriteLine($"For nodes and clients: --api-key-file {key}");
        output.WriteLine($"For clients: --ca {Path.Combine(folder, NodeCertificate.AuthorityFile)}");
        output.WriteLine($"Keep {Path.Combine(folder, Authority.KeyFile)} off the nodes. Only this command needs it.");
    }
}
