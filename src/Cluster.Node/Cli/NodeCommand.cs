using System.CommandLine;
using System.Globalization;
using System.Runtime.InteropServices;
using Cluster.Engine.Models;
using Cluster.Node.Client;
using Cluster.Node.Hosting;
using Cluster.Node.Http;
using Cluster.Node.Networking;
using Cluster.Node.Security;
using Cluster.Node.Storage;

namespace Cluster.Node.Cli;

/// <summary><c>mtc node</c>. Every option is also an environment variable, and the option wins.</summary>
internal static class NodeCommand
{
    public static Command Create()
    {
        var command = new Command(
            "node",
            "Run a node of a cluster. With no options it is a whole cluster. Each option is also a variable: --database is MTC_DATABASE."
        )
        {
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
                "Where to serve http or https. http://127.0.0.1:5000 by default on a core node, and nowhere on a worker."
            ),
            CommonOptions.Optional(
                "--data",
                "DIR",
                "The folder for the SQLite database and copies of models. mtc-data by default."
            ),
            CommonOptions.Optional(
                "--database",
                "CONNECTION",
                "PostgreSQL instead of SQLite, as a postgres:// URL or an Npgsql connection string. Several core nodes need it."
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
                "The key that HTTP requests must carry. Other users can see a command line, so prefer the variable or a file."
            ),
            CommonOptions.Optional("--api-key-file", "FILE", "A file of such keys, one a line."),
            new Option<bool>("--insecure")
            {
                Description =
                    "Allow addresses beyond loopback without --tls, https or a key. Whoever reaches them controls the node.",
            },
            new Option<bool>("--suggestions")
            {
                Description = "Let LibreTranslate's /suggest teach a model its corrections.",
            },
            CommonOptions.Optional("--log-format", "text|json", "How log lines are written. text by default."),
        };
        command.SetAction((call, _) => RunAsync(call));
        return command;
    }

    private static async Task RunAsync(ParseResult call)
    {
        string? One(string option) => call.OptionOrVariable(option);
        string[] Many(string option) =>
            call.GetValue<string[]>(option) is [_, ..] given ? Known(given) : Split(Variables.Of(option) ?? "");

        string[] roles = [.. Many("--role").SelectMany(Split)];
        if (roles.Except([NodeSettings.CoreRole, NodeSettings.WorkerRole]).FirstOrDefault() is { } unknown)
        {
            throw new UsageException($"--role takes core, worker or core,worker, not '{unknown}'.");
        }

        NodeAddress[] join = [.. Many("--join").SelectMany(Split).Select(address => Address("--join", address))];
        var settings = new NodeSettings(One("--data") ?? "mtc-data", Threads(One("--threads")))
        {
            Core = roles.Length == 0 || roles.Contains(NodeSettings.CoreRole),
            Worker = roles.Length == 0 || roles.Contains(NodeSettings.WorkerRole),
            Listen =
                One("--listen") is { } listen ? Address("--listen", listen)
                : join.Length > 0 ? NodeAddress.AnyPort
                : NodeAddress.Default,
            Advertise = One("--advertise") is { } advertise ? Address("--advertise", advertise) : null,
            Join = join,
            Retention = RetentionOption.Parse(One("--retention")),
            Certificate = One("--tls") is { } folder ? NodeCertificate.Load(folder) : null,
            Log = One("--log-format") switch
            {
                null or "text" => new NodeLog(),
                "json" => new NodeLog(json: true),
                string other => throw new UsageException($"--log-format takes text or json, not '{other}'."),
            },
        };
        bool insecure = call.FlagOrVariable("--insecure");
        HttpSettings? http = (One("--http") ?? (settings.Core ? "http://127.0.0.1:5000" : null)) is { } url
            ? Http(url) with
            {
                Keys = call.Keys(),
                Insecure = insecure,
                Suggestions = call.FlagOrVariable("--suggestions"),
            }
            : null;
        string? database = One("--database");
        string[] models = Many("--model");
        Exposure.Check(settings, http, insecure);
        Check(settings, database, models);
        settings = settings with
        {
            Listen = await settings.Listen.ResolveAsync("--listen"),
            Advertise = settings.Advertise is null ? null : await settings.Advertise.ResolveAsync("--advertise"),
        };

        using var stop = new CancellationTokenSource();
        void OnSignal(PosixSignalContext signal)
        {
            // A second signal ends the process at once.
            signal.Cancel = !stop.IsCancellationRequested;
            _ = stop.CancelAsync();
        }

        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
        await RefusedException.ForUserAsync(() => new NodeHost(settings, models).RunAsync(database, http, stop.Token));
    }

    private static void Check(NodeSettings settings, string? database, string[] models)
    {
        bool joinsOthers = settings.Join.Any(address => address != (settings.Advertise ?? settings.Listen));
        string? problem = settings.Core switch
        {
            true when joinsOthers && database is null =>
                "A second core node cannot share a SQLite database. Join with `--role worker`, or give every core node the same PostgreSQL `--database`.",
            false when !joinsOthers =>
                "A worker needs --join with the --listen address of a core node, such as 127.0.0.1:4053.",
            false when models.Length > 0 => "Only a core node takes --model. Workers get models from the cluster.",
            _ when settings.Join.Any(address => address.Port == 0) =>
                "--join needs the port that the other node listens on, not 0.",
            _ when models.CountBy(ModelTransfer.NameOf).Any(name => name.Value > 1) =>
                "Two --model folders have the same name. Push one with `mtc model push --name`.",
            _ when models.FirstOrDefault(folder => !Entities.IsModelName(ModelTransfer.NameOf(folder))) is { } odd =>
                $"The name of the folder {odd} cannot name a pushed model. Rename it, or use `mtc model push --name`.",
            _ => null,
        };
        if (problem is not null)
        {
            throw new UsageException(problem);
        }

        foreach (string folder in models)
        {
            ModelManifest.Read(folder);
        }
    }

    private static string[] Split(string list) =>
        list.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    private static int Threads(string? text) =>
        text is null ? Environment.ProcessorCount
        : int.TryParse(text, CultureInfo.InvariantCulture, out int threads) && threads is >= 1 and <= 1024 ? threads
        : throw new UsageException($"--threads takes a whole number from 1 to 1024, not '{text}'.");

    /// <summary>A list takes in a misspelt option that follows it, whose value may be a secret.</summary>
    private static string[] Known(string[] values) =>
        CommandLine.UnknownOption(values) is { } problem ? throw new UsageException(problem) : values;

    private static NodeAddress Address(string option, string text) =>
        NodeAddress.TryParse(text)
        ?? throw new UsageException($"{option} takes HOST:PORT, such as 127.0.0.1:4053, not '{text}'.");

    private static HttpSettings Http(string url) =>
        Uri.TryCreate(
            url.Contains("://", StringComparison.Ordinal) ? url : $"http://{url}",
            UriKind.Absolute,
            out Uri? uri
        )
        && uri is { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" }
        && NodeAddress.TryParse($"{uri.Host}:{uri.Port}") is { } address
            ? new HttpSettings(address, Https: uri.Scheme == "https")
            : throw new UsageException($"--http takes a URL such as http://127.0.0.1:5000, not '{url}'.");
}
