using System.CommandLine;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Models;
using Cluster.Engine.Training.Tuning;
using Cluster.Engine.Work;
using Cluster.Node.Client;

namespace Cluster.Node.Cli;

/// <summary><c>mtc tune</c>: sets a model's weights on a dev set, here or on a cluster.</summary>
internal static class TuneCommand
{
    public static Command Create()
    {
        var model = CommonOptions.Required("--model", "DIR", "The model folder, or with --cluster a pushed name.");
        var source = CommonOptions.Required("--source", "FILE", "Source text that the model was not trained on.");
        var references = CommonOptions.Many(
            "--reference",
            "FILE",
            "Its translation, line by line. Repeat it for several.",
            required: true
        );
        var optimizer = ModelOptions.Choice(
            "--optimizer",
            "Batch MIRA, or Och's minimum error rate training.",
            [.. TuningSpec.Optimizers]
        );
        var metric = ModelOptions.Choice("--metric", "The score to raise.", [.. TuningSpec.Metrics]);
        var (system, encoding, seed, threads) = (
            ModelOptions.System(),
            CommonOptions.Encoding(),
            CommonOptions.Seed(),
            CommonOptions.Threads()
        );
        var command = new Command("tune", "Tune a model's weights on a dev set.")
        {
            model,
            source,
            references,
            system,
            optimizer,
            metric,
            encoding,
            seed,
            threads,
        }.WithCluster();
        command.SetAction(async call =>
        {
            SystemSettings tuned;
            using (var progress = new ProgressDisplay())
            {
                WorkContext work = progress.Work(call.GetValue(threads));
                IReadOnlyList<string>[] texts = ParallelText.Read(
                    [call.GetRequiredValue(source), .. call.GetRequiredValue(references)],
                    call.GetValue(encoding),
                    work
                );
                var spec = new TuningSpec(
                    texts[0],
                    texts[1..],
                    call.GetValue(system),
                    call.GetRequiredValue(optimizer),
                    call.GetRequiredValue(metric),
                    call.GetValue(seed)
                );
                tuned = ClusterOptions.Read(call) is { } cluster
                    ? await ClusterTuning.RunAsync(cluster, call.GetRequiredValue(model), spec, work)
                    : LocalTuning.Tune(call.GetRequiredValue(model), spec, work);
            }

            using StreamWriter output = Terminal.OpenOutput();
            foreach (FeatureWeight weight in tuned.Weights)
            {
                output.WriteLine($"{weight.Name, -20} {weight.Value, 11:F6}");
            }

            output.WriteLine($"Dev score: {TrainCommand.Describe(tuned.Dev)}");
        });
        return command;
    }
}
