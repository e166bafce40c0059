using System.CommandLine;
using Cluster.Engine.Training;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Node.Cli;

/// <summary>
/// <c>mtc demo</c>: trains on the toy corpus that is embedded in the program, and translates sentences that are not in
/// it. The model is made in a temporary folder, and deleted afterwards.
/// </summary>
internal sealed class DemoCommand : Command
{
    private const string From = "en";

    private readonly Option<string> _to = CommonOptions.Choice(
        "--to",
        "The language to translate English into.",
        "fr",
        "de",
        "es",
        "zh"
    );

    public DemoCommand()
        : base("demo", "Train a toy model and translate a few sentences with it.")
    {
        Add(_to);
        SetAction(Run);
    }

    private void Run(ParseResult call)
    {
        string to = call.GetRequiredValue(_to);
        Bitext corpus = ReadCorpus(to);
        using StreamWriter output = Terminal.OpenOutput();
        output.AutoFlush = true;
        output.WriteLine(
            $"Training {From} → {to} on {corpus.Source.Count} sentence pairs. "
                + "This is a toy: it knows only their words.\n"
        );
        TrainAndTranslate(new TrainingJob(From, to, corpus), output);
        output.WriteLine(
            $"""
            None of those sentences is in the corpus. To use your own data, in two files that match line by line:

              mtc train --from {From} --to {to} --source corpus.{From} --target corpus.{to} --model my-model
              mtc translate --model my-model --input text.{From} --output text.{to}

            In a checkout, `dotnet run --project src/Cluster.Node --` stands for `mtc`.
            """
        );
    }

    private static void TrainAndTranslate(TrainingJob job, StreamWriter output)
    {
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("mtc-demo-");
        try
        {
            string folder = Path.Combine(scratch.FullName, "model");
            Trainer.Train(job, folder, new WorkContext());
            using Translator translator = Translator.Open(folder);
            foreach (string sentence in ReadResource("sentences.txt"))
            {
                string translation = translator.Render(lineIndex: 0, sentence, new TranslationSettings());
                output.WriteLine($"  {sentence}\n  {translation}");
            }
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    /// <summary>The corpus has a column for each language, under a first row of their codes.</summary>
    private static Bitext ReadCorpus(string to)
    {
        string[][] rows = [.. ReadResource("corpus.tsv").Select(line => line.Split('\t'))];
        return new Bitext("The demo's columns", Column(From), Column(to));

        string[] Column(string language)
        {
            int column = Array.IndexOf(rows[0], language);
            return [.. rows.Skip(1).Select(row => row[column])];
        }
    }

    private static string[] ReadResource(string name)
    {
        using var reader = new StreamReader(typeof(DemoCommand).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
    }
}
