// Trains a toy English to French model, and shows the main things that a program can do with the package Mtc.Engine.
// To run it, from the root of the checkout:
//
//     dotnet pack -c Release -o artifacts
//     dotnet run --project examples/library

using System.Text;
using Cluster.Engine;
using Cluster.Engine.Library;

DirectoryInfo scratch = Directory.CreateTempSubdirectory("mtc-sample-");
string folder = Path.Combine(scratch.FullName, "en-fr");
try
{
    Train(folder);
    using (var model = TranslationModel.Open(folder))
    {
        TranslateOneLine(model);
        TranslateAndScoreABatch(model);
        await TranslateAStreamAsync(model);
        UseAGlossaryAndAMemory(model);
        TranslateADocument(model);
        HandleAnError(model);
    }

    LearnACorrection(folder);
}
finally
{
    scratch.Delete(recursive: true);
}

static void Train(string folder)
{
    // The toy corpus is a spreadsheet with a column for each of five languages, from which training takes two.
    string corpus = Path.Combine(AppContext.BaseDirectory, "corpus.tsv");
    var options = new TrainingOptions
    {
        From = "en",
        To = "fr",
        Corpus = ParallelCorpus.FromTranslatorFiles(corpus),
        Progress = new StagePrinter(),
        OnNote = Console.Error.WriteLine,
    };
    TrainingResult result = ModelFolder.Train(folder, options);
    Console.WriteLine($"Trained {result.Model.DefaultSystem} on {result.PairsUsed} pairs.");
}

static void TranslateOneLine(TranslationModel model)
{
    TranslationResult result = model.TranslateLine("We have a small dog.", new TranslationOptions { Nbest = 3 });
    Console.WriteLine($"Line: {result.Text}");
    Console.WriteLine($"  Word alignment: {string.Join(' ', result.Best.Alignment)}");
    Console.WriteLine($"  Log probability by the language model: {result.Best.Features["lm"]:F2}");
    foreach (TranslationCandidate candidate in result.Nbest)
    {
        Console.WriteLine($"  {candidate.Score:F2} {candidate.Text}");
    }
}

static void TranslateAndScoreABatch(TranslationModel model)
{
    string[] lines = ["The teacher lives in Berlin.", "Tom drinks tea and Anna eats bread."];
    string[] references = ["Le professeur habite à Berlin.", "Tom boit du thé et Anna mange du pain."];
    IReadOnlyList<TranslationResult> results = model.TranslateLines(lines);

    var translations = TextSource.FromLines(results.Select(result => result.Text));
    var options = new ScoringOptions { References = [TextSource.FromLines(references)], Metrics = ["bleu", "chrf"] };
    foreach (MetricScore score in Scorer.Score(translations, options))
    {
        Console.WriteLine($"Batch: {score.Metric} {score.Score:F0}");
    }
}

static async Task TranslateAStreamAsync(TranslationModel model)
{
    await foreach (TranslationResult result in model.TranslateLinesAsync(ChatMessagesAsync()))
    {
        Console.WriteLine($"Stream: {result.Text}");
    }
}

// Stands for lines that arrive over time. Each is answered without waiting for the next.
static async IAsyncEnumerable<string> ChatMessagesAsync()
{
    yield return "My sister is buying a red bicycle.";
    await Task.Delay(TimeSpan.FromMilliseconds(100));
    yield return "I think that the doctor speaks French.";
}

static void UseAGlossaryAndAMemory(TranslationModel model)
{
    var options = new TranslationOptions
    {
        Glossary = Glossary.FromPairs([new TranslationPair("dog", "chienne")]),
        Memory = TranslationMemory.FromPairs([new TranslationPair("Good luck!", "Bonne chance !")]),
    };
    Console.WriteLine($"Glossary: {model.TranslateLine("We have a small dog.", options).Text}");
    Console.WriteLine($"Memory: {model.TranslateLine("Good luck!", options).Text}");
}

static void TranslateADocument(TranslationModel model)
{
    byte[] page = model.TranslateDocument("page.html", "<p>My sister is buying a <b>red</b> bicycle.</p>"u8);
    Console.WriteLine($"Document: {Encoding.UTF8.GetString(page)}");
}

static void HandleAnError(TranslationModel model)
{
    try
    {
        model.TranslateLine("Hello.", new TranslationOptions { System = "neural" });
    }
    catch (MtcException error)
    {
        Console.WriteLine($"Error: {error.Message}");
    }
}

static void LearnACorrection(string folder)
{
    const string Sentence = "Where is my mother?";
    var corrections = ParallelCorpus.FromPairs([new TranslationPair(Sentence, "Où est maman ?")]);
    LearningResult learned = ModelFolder.Learn(folder, new LearningOptions { Corrections = corrections });

    // A model keeps the version that it opened, so the folder is opened again to see the change.
    using var model = TranslationModel.Open(folder);
    Console.WriteLine($"After change {learned.Change}: {model.Translate(Sentence)}");
}

/// <summary>Prints the name of each stage of the work when it starts.</summary>
internal sealed class StagePrinter : IProgress<ProgressReport>
{
    private string _stage = "";

    public void Report(ProgressReport value)
    {
        if (value.Stage != _stage)
        {
            _stage = value.Stage;
            Console.Error.WriteLine($"{_stage}...");
        }
    }
}
