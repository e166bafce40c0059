using System.CommandLine;
using Cluster.Engine.Models.Partitions;
using Cluster.Engine.Work;
using Cluster.Node.Api;
using Cluster.Node.Client;

namespace Cluster.Node.Cli;

/// <summary><c>mtc model</c>: copies models to and from a cluster, lists them and removes them.</summary>
internal sealed class ModelCommand : ClusterCommand
{
    private const double BytesPerMebibyte = 1 << 20;

    private readonly Argument<string> _name = new("NAME") { Description = "The model's name in the cluster." };
    private readonly Argument<string> _folderToPush = new("DIR") { Description = "The model folder." };
    private readonly Argument<string> _folderToPullInto = new("DIR")
    {
        Description = "A new folder, or the one that the model was pushed from.",
    };
    private readonly Option<string?> _pushedName = CommonOptions.Optional(
        "--name",
        "NAME",
        "The model's name in the cluster. The folder's name by default."
    );
    private readonly Option<int?> _partitions = CommonOptions.Count(
        "--partitions",
        "Spread the lexicon and language model over N owners each, for a model too large for a worker.",
        Partitioner.MaxPartitions
    );

    public ModelCommand()
        : base("model", "Manage the models of a cluster.")
    {
        Command push = AddSubcommand(
            "push",
            "Store a model folder in the cluster. Running jobs keep the version that they started with.",
            PushAsync,
            _folderToPush
        );
        push.AddOptions(_pushedName, _partitions);
        AddSubcommand(
            "pull",
            "Copy a model from the cluster, with what it was tuned to and has learned there.",
            PullAsync,
            _name,
            _folderToPullInto
        );
        AddSubcommand("list", "List the pushed models.", ListAsync);
        AddSubcommand("remove", "Remove a model's name. Running jobs are not affected.", RemoveAsync, _name);
    }

    private async Task PushAsync(ClusterCall call)
    {
        ModelInfo model = await UploadAsync(call);
        call.Print(model, ApiJson.Default.ModelInfo, new ColumnTable($"Pushed {model.Name}, version {model.Version}."));
    }

    private async Task<ModelInfo> UploadAsync(ClusterCall call)
    {
        using var progress = new ProgressDisplay();
        WorkContext work = call.Work with { Progress = progress.Report };
        string folder = call.Arguments.GetRequiredValue(_folderToPush);
        string name = call.Arguments.GetValue(_pushedName) ?? ModelTransfer.NameOf(folder);
        int partitions = call.Arguments.GetValue(_partitions) ?? 1;
        if (partitions > 1)
        {
            return await ModelTransfer.PushPartitionedAsync(call.Cluster, folder, name, partitions, work);
        }

        return await ModelTransfer.PushAsync(call.Cluster, folder, name, work);
    }

    private async Task PullAsync(ClusterCall call)
    {
        using var progress = new ProgressDisplay();
        WorkContext work = call.Work with { Progress = progress.Report };
        string name = call.Arguments.GetRequiredValue(_name);
        string folder = call.Arguments.GetRequiredValue(_folderToPullInto);
        await ModelTransfer.PullAsync(call.Cluster, name, folder, work);
    }

    private static async Task ListAsync(ClusterCall call)
    {
        ModelInfo[] models = await call.Cluster.ListModelsAsync();
        var table = new ColumnTable("NAME", "FROM", "TO", "SYSTEMS", "SIZE", "VERSION");
        foreach (ModelInfo model in models)
        {
            string size = $"{model.Bytes / BytesPerMebibyte:F1} MiB";
            table.AddRow(model.Name, model.From, model.To, string.Join(',', model.Systems), size, model.Version);
        }

        call.Print(models, ApiJson.Default.ModelInfoArray, table);
    }

    private Task RemoveAsync(ClusterCall call) => call.Cluster.RemoveModelAsync(call.Arguments.GetRequiredValue(_name));
}
