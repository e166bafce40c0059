using System.CommandLine;
using Cluster.Engine;
using Cluster.Engine.Models;
using Cluster.Engine.Systems.Phrase;
using Cluster.Engine.Text;
using Cluster.Engine.Training;

namespace Cluster.Node.Cli;

/// <summary><c>mtc train</c>: from parallel text to a tuned model.</summary>
internal static class TrainCommand
{
    public static Command Create()
    {
        var (from, to, model, tokenized) = (ModelOptions.From(), ModelOptions.To(), ModelOptions.Destination(), ModelOptions.Tokenized());
        var source = CommonOptions.Required("--source", "FILE", "Source text, one sentence a line.");
        var target = CommonOptions.Required("--target", "FILE", "Its translation, line by line.");
        var devSource = CommonOptions.Optional("--dev-source", "FILE", "Source text to tune on. By default some pairs are held out.");
        var devTarget = CommonOptions.Optional("--dev-target", "FILE", "Its translation.");
        var noTune = new Option<bool>("--no-tune") { Description = "Keep the default weights." };
        var monolingual = CommonOptions.Many("--monolingual", "FILE", "More target text for the language model.");
        var systems = ModelOptions.Choice("--systems", "The systems to build.", PhraseSystem.Name);
        var (encoding, seed, threads) = (CommonOptions.Encoding(), CommonOptions.Seed(), CommonOptions.Threads());
        var command = new Command("train", "Train and tune a model from parallel text.")
        {
            from, to, model, source, target, devSource, devTarget, noTune, tokenized, monolingual, systems, encoding, seed, threads,
        };
        command.SetAction(call =>
        {
            string folder = call.GetRequiredValue(model);
            (string? devFrom, string? devTo, string? charset) = (call.GetValue(devSource), call.GetValue(devTarget), call.GetValue(encoding));
            if (devFrom is null != devTo is null)
            {
                throw new UsageException("--dev-source and --dev-target go together. Give both or neither.");
            }

            ModelDraft.CheckDestination(folder);
            TrainingReport report;
            using (var progress = new ProgressDisplay())
            {
                WorkContext work = progress.Work(call.GetValue(threads));
                var job = new TrainingJob(call.GetRequiredValue(from), call.GetRequiredValue(to), Bitext.Read(call.GetRequiredValue(source), call.GetRequiredValue(target), charset, work))
                {
                    Dev = devFrom is null || devTo is null ? null : Bitext.Read(devFrom, devTo, charset, work),
                    Monolingual = [.. (call.GetValue(monolingual) ?? []).SelectMany(path => LineReader.ReadAll(path, charset, work.Note))],
                    Tokenized = call.GetValue(tokenized),
                    Tune = !call.GetValue(noTune),
                    Seed = call.GetValue(seed),
                };
                report = Trainer.Train(job, folder, work);
            }

            Print(report, folder);
        });
        return command;
    }

    public static string Describe(DevScore? dev) => dev is null ? "none, as the weights are not tuned" : $"{dev.Metric} {dev.Score:F2}";

    private static void Print(TrainingReport report, string folder)
    {
        using StreamWriter output = Terminal.OpenOutput();
        output.WriteLine($"Model:          {folder}");
        output.WriteLine($"Pairs used:     {report.Used}");
        output.WriteLine($"Pairs skipped:  {report.Skipped.Sum(pairs => pairs.Count)}");
        foreach (SkippedPairs pairs in report.Skipped)
        {
            output.WriteLine($"                {pairs.Count} {pairs.Reason} (first at line {pairs.FirstLine})");
        }

        if (report.HeldOut > 0)
        {
            output.WriteLine($"Held out:       {report.HeldOut}, while tuning");
        }

        output.WriteLine($"Dev score:      {Describe(report.Dev)}");
    }
}
