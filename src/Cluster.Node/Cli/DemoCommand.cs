using System.CommandLine;
using Cluster.Engine.Training;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Node.Cli;

/// <summary><c>mtc demo</c>: trains on the toy corpus inside the program, and translates sentences that are not in it.</summary>
internal static class DemoCommand
{
    private const string From = "en";

    public static Command Create()
    {
        var to = ModelOptions.Choice("--to", "The language to translate English into.", "fr", "de", "es", "zh");
        var command = new Command("demo", "Train a toy model and translate a few sentences with it.") { to };
        command.SetAction(call => Run(call.GetRequiredValue(to)));
        return command;
    }

    private static void Run(string to)
    {
        string[][] rows = [.. Lines("corpus.tsv").Select(line => line.Split('\t'))];
        var corpus = new Bitext("The demo's columns", Column(From), Column(to));
        using StreamWriter output = Terminal.OpenOutput();
        output.AutoFlush = true;
        output.WriteLine(
            $"Training {From} → {to} on {corpus.Source.Count} sentence pairs. This is a toy: it knows only their words.\n"
        );
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("mtc-demo-");
        try
        {
            string folder = Path.Combine(scratch.FullName, "model");
            Trainer.Train(new TrainingJob(From, to, corpus), folder, new WorkContext());
            using Translator translator = Translator.Open(folder);
            foreach (string sentence in Lines("sentences.txt"))
            {
                output.WriteLine($"  {sentence}\n  {translator.Render(0, sentence, new TranslationSettings())}");
            }
        }
        finally
        {
            scratch.Delete(recursive: true);
        }

        output.WriteLine(
            $"""
            None of those sentences is in the corpus. To use your own data, in two files that match line by line:

              mtc train --from {From} --to {to} --source corpus.{From} --target corpus.{to} --model my-model
              mtc translate --model my-model --input text.{From} --output text.{to}

            In a checkout, `dotnet run --project src/Cluster.Node --` stands for `mtc`.
            """
        );

        string[] Column(string language) => [.. rows.Skip(1).Select(row => row[Array.IndexOf(rows[0], language)])];
    }

    private static string[] Lines(string resource)
    {
        using var reader = new StreamReader(typeof(DemoCommand).Assembly.GetManifestResourceStream(resource)!);
        return reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
    }
}
