using System.CommandLine;
using Cluster.Engine.Training.Import;

namespace Cluster.Node.Cli;

/// <summary><c>mtc import moses</c>: makes a model from another engine's files.</summary>
internal static class ImportCommand
{
    public static Command Create()
    {
        var ini = new Argument<string>("INI") { Description = "A moses.ini that names text tables and an ARPA file." };
        var (from, to, model, encoding, threads) = (
            ModelOptions.From(),
            ModelOptions.To(),
            ModelOptions.Destination(),
            CommonOptions.Encoding(),
            CommonOptions.Threads()
        );
        var moses = new Command("moses", "Import a phrase-based Moses model. It takes and gives tokenised text.")
        {
            ini,
            from,
            to,
            model,
            encoding,
            threads,
        };
        moses.SetAction(call =>
        {
            string folder = call.GetRequiredValue(model);
            long pairs;
            using (var progress = new ProgressDisplay())
            {
                pairs = MosesImporter.Import(
                    call.GetRequiredValue(ini),
                    call.GetRequiredValue(from),
                    call.GetRequiredValue(to),
                    folder,
                    call.GetValue(encoding),
                    progress.Work(call.GetValue(threads))
                );
            }

            using StreamWriter output = Terminal.OpenOutput();
            output.WriteLine($"Model:         {folder}\nPhrase pairs:  {pairs}");
        });
        return new Command("import", "Import another engine's model.") { moses };
    }
}
