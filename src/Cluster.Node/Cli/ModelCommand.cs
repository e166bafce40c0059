using System.CommandLine;
using Cluster.Engine.Models.Partitions;
using Cluster.Engine.Work;
using Cluster.Node.Api;
using Cluster.Node.Client;

namespace Cluster.Node.Cli;

/// <summary><c>mtc model</c>.</summary>
internal static class ModelCommand
{
    public static Command Create() =>
        ClusterCall.WithOptions(
            new Command("model", "Manage the models of a cluster.")
            {
                ClusterCall.Create(
                    "push",
                    "Store a model folder in the cluster. Running jobs keep the version that they started with.",
                    PushAsync,
                    ClusterCall.Argument("DIR", "The model folder."),
                    CommonOptions.Optional(
                        "--name",
                        "NAME",
                        "The model's name in the cluster. The folder's name by default."
                    ),
                    new Option<int?>("--partitions")
                    {
                        Description =
                            "Spread the lexicon and language model over N owners each, for a model too large for a worker.",
                        HelpName = "N",
                    }.Between(1, Partitioner.MaxPartitions)
                ),
                ClusterCall.Create(
                    "pull",
                    "Copy a model from the cluster, with what it was tuned to and has learned there.",
                    PullAsync,
                    Name(),
                    ClusterCall.Argument("DIR", "A new folder, or the one that the model was pushed from.")
                ),
                ClusterCall.Create("list", "List the pushed models.", ListAsync),
                ClusterCall.Create(
                    "remove",
                    "Remove a model's name. Running jobs are not affected.",
                    call => call.Cluster.RemoveModelAsync(call["NAME"]),
                    Name()
                ),
            }
        );

    private static Argument<string> Name() => ClusterCall.Argument("NAME", "The model's name in the cluster.");

    private static async Task PushAsync(ClusterCall call)
    {
        ModelInfo model;
        using (var progress = new ProgressDisplay())
        {
            string name = call.Call.GetValue<string?>("--name") ?? ModelTransfer.NameOf(call["DIR"]);
            WorkContext work = call.Work with { Progress = progress.Report };
            model = await (
                call.Call.GetValue<int?>("--partitions") is > 1 and int partitions
                    ? ModelTransfer.PushPartitionedAsync(call.Cluster, call["DIR"], name, partitions, work)
                    : ModelTransfer.PushAsync(call.Cluster, call["DIR"], name, work)
            );
        }

        call.Print(
            model,
            ApiJson.Default.ModelInfo,
            [
                [$"Pushed {model.Name}, version {model.Version}."],
            ]
        );
    }

    private static async Task PullAsync(ClusterCall call)
    {
        using var progress = new ProgressDisplay();
        await ModelTransfer.PullAsync(
            call.Cluster,
            call["NAME"],
            call["DIR"],
            call.Work with
            {
                Progress = progress.Report,
            }
        );
    }

    private static async Task ListAsync(ClusterCall call)
    {
        ModelInfo[] models = await call.Cluster.ListModelsAsync();
        call.Print(
            models,
            ApiJson.Default.ModelInfoArray,
            [
                ["NAME", "FROM", "TO", "SYSTEMS", "SIZE", "VERSION"],
                .. models.Select(model =>
                    new[]
                    {
                        model.Name,
                        model.From,
                        model.To,
                        string.Join(',', model.Systems),
                        $"{model.Bytes / 1048576.0:F1} MiB",
                        model.Version,
                    }
                ),
            ]
        );
    }
}
