using System.CommandLine;
using Cluster.Node.Client;
using Cluster.Node.Security;

namespace Cluster.Node.Cli;

/// <summary>The options by which a client names its cluster, proves who it is, and checks whom it talks to.</summary>
internal static class ClusterOptions
{
    public static Option[] Create(bool required = false) =>
        [
            new Option<string?>("--cluster")
            {
                Description = "The HTTP address of a core node, such as http://localhost:5000.",
                HelpName = "URL",
                Required = required,
            },
            CommonOptions.Optional(
                "--api-key",
                "KEY",
                "The cluster's key. Other users can see a command line, so prefer MTC_API_KEY or a file."
            ),
            CommonOptions.Optional("--api-key-file", "FILE", "A file that holds the key. Also MTC_API_KEY_FILE."),
            CommonOptions.Optional(
                "--ca",
                "FILE",
                "The cluster's ca.crt, to trust for https instead of this machine's authorities. Also MTC_CA."
            ),
            CommonOptions.Switch(
                "--insecure",
                "Allow the key to travel over plain http to another machine. Also MTC_INSECURE."
            ),
        ];

    /// <summary>The cluster that a call names, or null if it has no <c>--cluster</c>.</summary>
    public static ClusterTarget? Read(ParseResult call)
    {
        if (call.GetValue<string?>("--cluster") is not { } url)
        {
            return null;
        }

        TrustedAuthorities? trust = call.OptionOrVariable("--ca") is { } file ? new TrustedAuthorities(file) : null;
        Uri address = ParseUrl(url, defaultScheme: trust is null ? "http" : "https");
        ApiKeys? keys = call.ReadApiKeys();
        bool exposesKey = keys is not null && address is { Scheme: "http", IsLoopback: false };
        if (exposesKey && !call.FlagOrVariable("--insecure"))
        {
            throw new UsageException(
                $"The key would travel to {address.Host} in clear text. Use an https URL, or add --insecure."
            );
        }

        return new ClusterTarget(address, keys, trust);
    }

    private static Uri ParseUrl(string url, string defaultScheme)
    {
        string withScheme = url.Contains("://", StringComparison.Ordinal) ? url : $"{defaultScheme}://{url}";
        if (!Uri.TryCreate(withScheme, UriKind.Absolute, out Uri? address) || address.Scheme is not ("http" or "https"))
        {
            throw new UsageException($"--cluster takes a URL such as http://localhost:5000, not '{url}'.");
        }

        return address;
    }
}
