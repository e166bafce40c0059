using System.CommandLine;
using System.Runtime.InteropServices;
using Cluster.Engine.Models;
using Cluster.Node.Client;
using Cluster.Node.Hosting;
using Cluster.Node.Http;
using Cluster.Node.Storage;

namespace Cluster.Node.Cli;

/// <summary>
/// <c>mtc node</c>, which checks its <see cref="NodeOptions"/> against each other, and then runs a
/// <see cref="NodeHost"/> until SIGTERM or Ctrl-C.
/// </summary>
internal static class NodeCommand
{
    public static Command Create()
    {
        var command = new Command(
            "node",
            "Run a node of a cluster. With no options it is a whole cluster. "
                + "Each option is also a variable: --database is MTC_DATABASE."
        );
        foreach (Option option in NodeOptions.Create())
        {
            command.Add(option);
        }

        command.SetAction((call, _) => RunAsync(new NodeOptions(call)));
        return command;
    }

    private static async Task RunAsync(NodeOptions options)
    {
        NodeSettings settings = options.ReadSettings();
        bool insecure = options.Insecure;
        HttpSettings? http = options.ReadHttp(settings.IsCore);
        string? postgres = options.Database;
        string[] models = options.Models;
        Exposure.Check(settings, http, insecure);
        CheckRoles(settings, postgres, models);
        CheckModels(models);
        settings = settings with
        {
            Listen = await settings.Listen.ResolveAsync("--listen"),
            Advertise = settings.Advertise is null ? null : await settings.Advertise.ResolveAsync("--advertise"),
        };

        var host = new NodeHost(settings, new StartupModels(models, settings.Log).PushAsync);
        await RunUntilSignalAsync(stop => host.RunAsync(postgres, http, stop));
    }

    /// <summary>
    /// The first signal asks the node to hand its work back and leave. A second ends the process at once.
    /// </summary>
    private static async Task RunUntilSignalAsync(Func<CancellationToken, Task> run)
    {
        using var stop = new CancellationTokenSource();
        void OnSignal(PosixSignalContext signal)
        {
            bool isFirstSignal = !stop.IsCancellationRequested;
            signal.Cancel = isFirstSignal;
            _ = stop.CancelAsync();
        }

        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
        await RefusedException.ForUserAsync(() => run(stop.Token));
    }

    private static void CheckRoles(NodeSettings settings, string? postgres, string[] models)
    {
        bool joinsOthers = settings.Join.Any(address => address != settings.PublicAddress);
        if (settings.IsCore && joinsOthers && postgres is null)
        {
            throw new UsageException(
                "A second core node cannot share a SQLite database. "
                    + "Join with `--role worker`, or give every core node the same PostgreSQL `--database`."
            );
        }

        if (!settings.IsCore && !joinsOthers)
        {
            throw new UsageException(
                "A worker needs --join with the --listen address of a core node, such as 127.0.0.1:4053."
            );
        }

        if (!settings.IsCore && models.Length > 0)
        {
            throw new UsageException("Only a core node takes --model. Workers get models from the cluster.");
        }

        if (settings.Join.Any(address => address.Port == 0))
        {
            throw new UsageException("--join needs the port that the other node listens on, not 0.");
        }
    }

    private static void CheckModels(string[] folders)
    {
        if (folders.DistinctBy(ModelTransfer.NameOf).Count() < folders.Length)
        {
            throw new UsageException("Two --model folders have the same name. Push one with `mtc model push --name`.");
        }

        if (folders.FirstOrDefault(folder => !Entities.IsModelName(ModelTransfer.NameOf(folder))) is { } badlyNamed)
        {
            throw new UsageException(
                $"The name of the folder {badlyNamed} cannot name a pushed model. "
                    + "Rename it, or use `mtc model push --name`."
            );
        }

        // Reading the manifest refuses a folder that holds no model, before the node starts.
        foreach (string folder in folders)
        {
            ModelManifest.Read(folder);
        }
    }
}
