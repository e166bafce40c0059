using System.CommandLine;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Models;
using Cluster.Engine.Training.Tuning;
using Cluster.Engine.Work;
using Cluster.Node.Client;

namespace Cluster.Node.Cli;

/// <summary><c>mtc tune</c>: sets the weights of a model's system on a dev set, here or on a cluster.</summary>
internal sealed class TuneCommand : Command
{
    private readonly Option<string> _model = ModelOptions.FolderOrPushedName();
    private readonly Option<string> _source = CommonOptions.Required(
        "--source",
        "FILE",
        "Source text that the model was not trained on."
    );
    private readonly Option<string[]> _references = CommonOptions.Many(
        "--reference",
        "FILE",
        "Its translation, line by line. Repeat it for several.",
        required: true
    );
    private readonly Option<string?> _system = ModelOptions.System();
    private readonly Option<string> _optimizer = CommonOptions.Choice(
        "--optimizer",
        "Batch MIRA, or Och's minimum error rate training.",
        [.. TuningSpec.Optimizers]
    );
    private readonly Option<string> _metric = CommonOptions.Choice(
        "--metric",
        "The score to raise.",
        [.. TuningSpec.Metrics]
    );
    private readonly Option<string?> _encoding = CommonOptions.Encoding();
    private readonly Option<int> _seed = CommonOptions.Seed();
    private readonly Option<int> _threads = CommonOptions.Threads();

    public TuneCommand()
        : base("tune", "Tune a model's weights on a dev set.")
    {
        this.AddOptions(_model, _source, _references, _system, _optimizer, _metric, _encoding, _seed, _threads);
        this.AddOptions(ClusterOptions.Create());
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult call)
    {
        SystemSettings tuned = await TuneAsync(call);
        using StreamWriter output = Terminal.OpenOutput();
        foreach (FeatureWeight weight in tuned.Weights)
        {
            output.WriteLine($"{weight.Name, -20} {weight.Value, 11:F6}");
        }

        output.WriteLine($"Dev score: {TrainCommand.Describe(tuned.Dev)}");
    }

    private async Task<SystemSettings> TuneAsync(ParseResult call)
    {
        using var progress = new ProgressDisplay();
        WorkContext work = progress.Work(call.GetValue(_threads));
        string model = call.GetRequiredValue(_model);
        TuningSpec spec = ReadSpec(call, work);
        if (ClusterOptions.Read(call) is { } cluster)
        {
            return await ClusterTuning.RunAsync(cluster, model, spec, work);
        }

        return LocalTuning.Tune(model, spec, work);
    }

    private TuningSpec ReadSpec(ParseResult call, WorkContext work)
    {
        string[] paths = [call.GetRequiredValue(_source), .. call.GetRequiredValue(_references)];
        IReadOnlyList<string>[] texts = ParallelText.Read(paths, call.GetValue(_encoding), work);
        return new TuningSpec(
            Sources: texts[0],
            References: texts[1..],
            call.GetValue(_system),
            call.GetRequiredValue(_optimizer),
            call.GetRequiredValue(_metric),
            call.GetValue(_seed)
        );
    }
}
