namespace Cluster.EndToEnd.Tests.Support;

/// <summary>
/// A test fixture with work to give a cluster, and the right answers: an untuned model of an invented language pair, a
/// bulk input and a development set, and what plain local commands make of them. Each answer is computed on first use.
/// </summary>
public sealed class Workload : IDisposable
{
    public const int BulkLines = 12_000;

    /// <summary>How many lines a cluster puts in one task of a translation job.</summary>
    public const int LinesPerTask = 500;

    private const int TrainingPairs = 3000;
    private const int DevPairs = 150;
    private const int ShortLineCount = 40_000;
    private const int WordsPerShortLine = 2;

    private readonly TempFolder _folder = new();
    private readonly Lazy<string> _bulkTranslation;
    private readonly Lazy<string> _tunedManifest;
    private readonly Lazy<TranslatedLines> _shortLines;

    public Workload()
    {
        var languages = new InventedLanguages(seed: 1);
        WriteCorpus("train", languages.NextCorpus(TrainingPairs));
        WriteCorpus("dev", languages.NextCorpus(DevPairs));
        WriteCorpus("bulk", languages.NextCorpus(BulkLines));

        CommandLine corpus = $"--from fr --to en --source {_folder["train.fr"]} --target {_folder["train.en"]}";
        Mtc.Run($"train {corpus} --model {Model} --tokenized --no-tune").Succeeded();

        _bulkTranslation = new Lazy<string>(() => TranslateLocally(Bulk).Output);
        _tunedManifest = new Lazy<string>(TuneLocally);
        _shortLines = new Lazy<TranslatedLines>(MakeShortLines);
    }

    /// <summary>The model's folder, which tests must not change. On a cluster its name is <c>toy</c>.</summary>
    public string Model => _folder["toy"];

    /// <summary>The file of the bulk input.</summary>
    public string Bulk => _folder["bulk.fr"];

    /// <summary>What a pipe writes for <see cref="Bulk"/>.</summary>
    public string BulkTranslation => _bulkTranslation.Value;

    /// <summary>The model.json that <see cref="TuneCall"/> gives when it runs locally.</summary>
    public string TunedManifest => _tunedManifest.Value;

    /// <summary>Many short lines, which make many cheap tasks, and what a pipe writes for them.</summary>
    internal TranslatedLines ShortLines => _shortLines.Value;

    /// <summary>Copies the model to a folder that a test may change, and returns that folder.</summary>
    public string CopyModelTo(string folder)
    {
        Folders.CopyFiles(Model, folder);
        return folder;
    }

    public void Dispose() => _folder.Dispose();

    /// <summary>The call that tunes a model, given by its folder or its name, on the development set.</summary>
    internal CommandLine TuneCall(string model) =>
        $"tune --model {model} --source {_folder["dev.fr"]} --reference {_folder["dev.en"]}";

    private void WriteCorpus(string name, TranslatedLines corpus)
    {
        _folder.Write($"{name}.fr", corpus.Source);
        _folder.Write($"{name}.en", corpus.Target);
    }

    private Outcome TranslateLocally(string input) => Mtc.Run($"translate --model {Model} --input {input}").Succeeded();

    private string TuneLocally()
    {
        Mtc.Run(TuneCall(CopyModelTo(_folder["tuned"]))).Succeeded();
        return File.ReadAllText(_folder["tuned/model.json"]);
    }

    private TranslatedLines MakeShortLines()
    {
        IEnumerable<string[]> pieces = File.ReadLines(Bulk)
            .SelectMany(line => line.Split(' ').Chunk(WordsPerShortLine));
        string[] lines = [.. pieces.Take(ShortLineCount).Select(words => string.Join(' ', words))];
        return new TranslatedLines(lines, TranslateLocally(_folder.Write("short.fr", lines)).Lines);
    }
}

/// <summary>These tests share one workload, and run one at a time because each keeps every core busy.</summary>
[CollectionDefinition(nameof(Workload))]
public sealed class SharingAWorkload : ICollectionFixture<Workload>;
