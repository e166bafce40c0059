using System.CommandLine;
using System.Globalization;
using Cluster.Node.Hosting;
using Cluster.Node.Http;
using Cluster.Node.Networking;
using Cluster.Node.Security;

namespace Cluster.Node.Cli;

/// <summary>
/// Declares and reads the options of <c>mtc node</c>. Each is also an environment variable, and the option wins.
/// </summary>
internal sealed class NodeOptions(ParseResult call)
{
    private const string DefaultDataFolder = "mtc-data";
    private const string DefaultHttpUrl = "http://127.0.0.1:5000";
    private const int MostThreads = 1024;

    public bool Insecure => call.FlagOrVariable("--insecure");

    /// <summary>The connection to PostgreSQL, or null for SQLite.</summary>
    public string? Database => Value("--database");

    /// <summary>The folders to push at start.</summary>
    public string[] Models => Values("--model");

    public static Option[] Create() =>
        [
            CommonOptions.Many(
                "--role",
                "core,worker",
                "A core node keeps models and jobs, and a worker decodes. Both by default."
            ),
            CommonOptions.Optional(
                "--listen",
                "HOST:PORT",
                "Where to listen for other nodes. 127.0.0.1:4053 by default, or any free port with --join."
            ),
            CommonOptions.Optional(
                "--advertise",
                "HOST:PORT",
                "Where other nodes reach this one, if that is not the --listen address."
            ),
            CommonOptions.Many(
                "--join",
                "HOST:PORT",
                "The address of a node of the cluster to join. A name stands for all of its addresses."
            ),
            CommonOptions.Optional(
                "--http",
                "URL",
                $"Where to serve http or https. {DefaultHttpUrl} by default on a core node, and nowhere on a worker."
            ),
            CommonOptions.Optional(
                "--data",
                "DIR",
                $"The folder for the SQLite database and copies of models. {DefaultDataFolder} by default."
            ),
            CommonOptions.Optional(
                "--database",
                "CONNECTION",
                "PostgreSQL instead of SQLite, as a postgres:// URL or an Npgsql connection string. "
                    + "Several core nodes need it."
            ),
            CommonOptions.Many("--model", "DIR", "A model folder to push at start, under the folder's name."),
            CommonOptions.Optional(
                "--retention",
                "TIME",
                "How long ended jobs and unused models are kept, such as 90m, 12h or 30d. 7d by default."
            ),
            CommonOptions.Optional("--threads", "N", "Decoding threads. One for each core by default."),
            CommonOptions.Optional(
                "--tls",
                "DIR",
                "A node's folder from `mtc certificates`. Nodes then speak mutual TLS, and --http may be https."
            ),
            CommonOptions.Optional(
                "--api-key",
                "KEY",
                "The key that HTTP requests must carry. "
                    + "Other users can see a command line, so prefer the variable or a file."
            ),
            CommonOptions.Optional("--api-key-file", "FILE", "A file of such keys, one a line."),
            new Option<bool>("--insecure")
            {
                Description =
                    "Allow addresses beyond loopback without --tls, https or a key. "
                    + "Whoever reaches them controls the node.",
            },
            new Option<bool>("--suggestions")
            {
                Description = "Let LibreTranslate's /suggest teach a model its corrections.",
            },
            CommonOptions.Optional("--log-format", "text|json", "How log lines are written. text by default."),
        ];

    /// <summary>The addresses in the settings may still be names.</summary>
    public NodeSettings ReadSettings()
    {
        IReadOnlyList<string> roles = ReadRoles();
        NodeAddress[] join = [.. CommaSeparatedValues("--join").Select(address => ParseAddress("--join", address))];

        // A node that joins others may share their machine, so it leaves the default port to them.
        NodeAddress defaultListen = join.Length > 0 ? NodeAddress.AnyPort : NodeAddress.Default;
        return new NodeSettings(Value("--data") ?? DefaultDataFolder, ReadThreads())
        {
            IsCore = roles.Contains(NodeRoles.Core),
            IsWorker = roles.Contains(NodeRoles.Worker),
            Listen = ReadAddress("--listen") ?? defaultListen,
            Advertise = ReadAddress("--advertise"),
            Join = join,
            Retention = RetentionOption.Parse(Value("--retention")),
            Certificate = Value("--tls") is { } folder ? NodeCertificate.Load(folder) : null,
            LoggerFactory = NodeLog.CreateFactory(ReadLogFormat(), Console.Error),
        };
    }

    /// <summary>Null for a worker that was given no <c>--http</c>.</summary>
    public HttpSettings? ReadHttp(bool isCore)
    {
        string? url = Value("--http");
        if (url is null && !isCore)
        {
            return null;
        }

        return ParseHttpUrl(url ?? DefaultHttpUrl) with
        {
            Keys = call.ReadApiKeys(),
            Insecure = Insecure,
            Suggestions = call.FlagOrVariable("--suggestions"),
        };
    }

    private static string[] SplitAtCommas(string list) =>
        list.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    private static NodeAddress ParseAddress(string option, string text) =>
        NodeAddress.TryParse(text)
        ?? throw new UsageException($"{option} takes HOST:PORT, such as 127.0.0.1:4053, not '{text}'.");

    private static HttpSettings ParseHttpUrl(string url)
    {
        string withScheme = url.Contains("://", StringComparison.Ordinal) ? url : $"http://{url}";
        bool isBareOrigin =
            Uri.TryCreate(withScheme, UriKind.Absolute, out Uri? uri)
            && uri is { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" };
        if (isBareOrigin && NodeAddress.TryParse($"{uri!.Host}:{uri.Port}") is { } address)
        {
            return new HttpSettings(address, Https: uri.Scheme == "https");
        }

        throw new UsageException($"--http takes a URL such as {DefaultHttpUrl}, not '{url}'.");
    }

    private string? Value(string option) => call.OptionOrVariable(option);

    /// <summary>
    /// The values of an option that may be repeated, or else those of its variable, which has commas.
    /// </summary>
    private string[] Values(string option)
    {
        string[] given = call.GetValue<string[]>(option) ?? [];
        if (given.Length == 0)
        {
            return SplitAtCommas(EnvironmentOptions.Of(option) ?? "");
        }

        // A list takes in a misspelt option that follows it, whose value may be a secret that no error should repeat.
        if (CommandLine.UnknownOption(given) is { } problem)
        {
            throw new UsageException(problem);
        }

        return given;
    }

    private string[] CommaSeparatedValues(string option) => [.. Values(option).SelectMany(SplitAtCommas)];

    private NodeAddress? ReadAddress(string option) => Value(option) is { } text ? ParseAddress(option, text) : null;

    private IReadOnlyList<string> ReadRoles()
    {
        string[] roles = CommaSeparatedValues("--role");
        if (roles.Except(NodeRoles.All).FirstOrDefault() is { } unknown)
        {
            throw new UsageException($"--role takes core, worker or core,worker, not '{unknown}'.");
        }

        return roles.Length > 0 ? roles : NodeRoles.All;
    }

    private int ReadThreads()
    {
        if (Value("--threads") is not { } text)
        {
            return Environment.ProcessorCount;
        }

        if (!int.TryParse(text, CultureInfo.InvariantCulture, out int threads) || threads is < 1 or > MostThreads)
        {
            throw new UsageException($"--threads takes a whole number from 1 to {MostThreads}, not '{text}'.");
        }

        return threads;
    }

    private LogFormat ReadLogFormat() =>
        Value("--log-format") switch
        {
            null or "text" => LogFormat.Text,
            "json" => LogFormat.Json,
            string other => throw new UsageException($"--log-format takes text or json, not '{other}'."),
        };
}
