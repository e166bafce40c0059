using System.CommandLine;
using Cluster.Node.Client;
using Cluster.Node.Security;

namespace Cluster.Node.Cli;

/// <summary>How a client names its cluster, proves who it is, and checks whom it talks to.</summary>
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
            new Option<bool>("--insecure")
            {
                Description = "Allow the key to travel over plain http to another machine. Also MTC_INSECURE.",
            },
        ];

    public static Command WithCluster(this Command command)
    {
        Array.ForEach(Create(), command.Add);
        return command;
    }

    /// <summary>Null without <c>--cluster</c>.</summary>
    public static ClusterTarget? Read(ParseResult call) =>
        call.GetValue<string?>("--cluster") is { } url ? Read(call, url) : null;

    private static ClusterTarget Read(ParseResult call, string url)
    {
        Trust? trust = call.OptionOrVariable("--ca") is { } file ? new Trust(file) : null;
        string whole = url.Contains("://", StringComparison.Ordinal)
            ? url
            : $"{(trust is null ? "http" : "https")}://{url}";
        if (!Uri.TryCreate(whole, UriKind.Absolute, out Uri? uri) || uri.Scheme is not ("http" or "https"))
        {
            throw new UsageException($"--cluster takes a URL such as http://localhost:5000, not '{url}'.");
        }

        ApiKeys? keys = call.Keys();
        return keys is not null && uri is { Scheme: "http", IsLoopback: false } && !call.FlagOrVariable("--insecure")
            ? throw new UsageException(
                $"The key would travel to {uri.Host} in clear text. Use an https URL, or add --insecure."
            )
            : new ClusterTarget(uri, keys, trust);
    }
}
